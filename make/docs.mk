# The pages that are generated.

.PHONY: generate-docs
generate: generate-docs
generate-docs: generate-api ## Regenerate docs/spec.md from the types
	$(GO) run ./internal/specdoc manifests/crd/$(CRD) > $(BIN)/spec.md
	mv $(BIN)/spec.md docs/spec.md
