.PHONY: bench-sim
bench: bench-sim
bench-sim: build ## Measure traffic, the simulator and the judge only
	$(GO) run ./benchmarks/simulated -tobsvd $(BIN)/tobsvd
