GO ?= go
BIN := $(CURDIR)/bin
export CGO_ENABLED := 0

.PHONY: build
build: ## Build bin/tobsvd
	$(GO) build -o $(BIN)/tobsvd ./cmd/tobsvd

.PHONY: help
help: ## List the targets
	@grep -hE '^[a-z0-9-]+:.*## ' $(MAKEFILE_LIST) | sed 's/:.*## /\t/' | sort | expand -t 14

include $(wildcard make/*.mk)
