.PHONY: demo
demo: build ## Run 7 validators as local processes, with sleepers and a censoring minority
	$(BIN)/tobsvd run manifests/examples/demo.yaml
