package keys

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/tobsvd/tobsvd/node/seeded"
)

// Fast is a ring of keyed hashes for long simulations. It is not secure, and its leaders differ from Real's.
func Fast(seed int64, validators int) Ring {
	return &fastRing{derive("fast", seed, validators), seeded.New(seed, "fast keys"), validators}
}

type fastRing struct {
	genesis    [32]byte
	keys       seeded.Stream
	validators int
}

func (r *fastRing) Genesis() [32]byte { return r.genesis }

func (r *fastRing) Validators() int { return r.validators }

func (r *fastRing) Signer(validator int) Signer { return fastSigner(r.keys.At(validator)) }

func (r *fastRing) Verify(validator int, message []byte, signature Signature) bool {
	return fastSigner(r.keys.At(validator)).Sign(message) == signature
}

func (r *fastRing) VerifyDraw(validator, view int, ticket Ticket, proof Proof) bool {
	wantTicket, wantProof := fastSigner(r.keys.At(validator)).Draw(view)
	return ticket == wantTicket && proof == wantProof
}

type fastSigner seeded.Stream

func (s fastSigner) Sign(message []byte) (signature Signature) {
	var buffer [256]byte
	sum := sha256.Sum256(append(binary.BigEndian.AppendUint64(buffer[:0], uint64(s)), message...))
	copy(signature[:], sum[:])
	return signature
}

func (s fastSigner) Draw(view int) (ticket Ticket, proof Proof) {
	value := seeded.Stream(s).At(view)
	binary.BigEndian.PutUint64(proof[:], uint64(value.At(0)))
	return Ticket(value), proof
}
