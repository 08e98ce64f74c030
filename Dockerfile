# `make image` builds the static binary and gives its folder as the context.
FROM scratch
COPY tobsvd /tobsvd
USER 65532:65532
ENTRYPOINT ["/tobsvd"]
