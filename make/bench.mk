# BENCH_FLAGS go to benchmarks/realtime, as in BENCH_FLAGS='-only cpu,delta7 -views 25 -runs 3'.

.PHONY: bench bench-realtime
bench: bench-realtime ## Measure speed and memory; it takes hours, on a machine that does nothing else
bench-realtime: build ## Measure local runs only
	$(GO) build -o $(BIN)/floor ./benchmarks/floor
	$(GO) build -o $(BIN)/realtime ./benchmarks/realtime
	@$(BIN)/realtime -tobsvd $(BIN)/tobsvd -floor $(BIN)/floor $(BENCH_FLAGS)
