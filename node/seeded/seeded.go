// Package seeded derives random numbers from a run's seed. Each purpose has its own stream, and a draw depends
// only on the numbers that name it, so that adding a fault to a spec moves nothing else.
package seeded

import (
	"hash/fnv"
	"math/rand/v2"
)

// Stream is the randomness of one purpose in one run.
type Stream uint64

// New is the stream for a purpose.
func New(seed int64, purpose string) Stream {
	name := fnv.New64a()
	_, _ = name.Write([]byte(purpose))
	return Stream(name.Sum64()).At(int(seed))
}

// At is the independent stream named by one more number. It mixes as SplitMix64 does.
func (s Stream) At(index int) Stream {
	s += Stream(index+1) * 0x9e3779b97f4a7c15
	s = (s ^ s>>30) * 0xbf58476d1ce4e5b9
	s = (s ^ s>>27) * 0x94d049bb133111eb
	return s ^ s>>31
}

// IntN is the stream's one draw from 0 to n−1.
func (s Stream) IntN(n int) int { return int(uint64(s>>32) * uint64(n) >> 32) }

// Rand is a generator for callers that need many draws.
func (s Stream) Rand() *rand.Rand { return rand.New(rand.NewPCG(uint64(s), uint64(s.At(0)))) }
