# Passed to benchmarks/mutants, as in MUTANT_FLAGS='-run lock'.
MUTANT_FLAGS ?=

.PHONY: mutants
mutants: ## Require the search to catch each broken validator and weakened bound
	$(GO) run ./benchmarks/mutants $(MUTANT_FLAGS)
