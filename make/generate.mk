# Generated files: deep copies, the CRD, and the plain YAML that the chart renders.

CRD := manifests/crd/tobsvd.io_tobsvdnetworks.yaml

.PHONY: generate-api
generate-api: $(BIN)/controller-gen
	$(BIN)/controller-gen object crd paths=./api/... output:crd:dir=$(dir $(CRD))

.PHONY: generate
generate: generate-api ## Regenerate the deep copies, the CRD and the install YAML
