package sift

import (
	"math/bits"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Runs cuts the positions into runs, and finds the start of a position's run. A
// cell for each position would be 4 bytes and a cache miss; this is a bit and a half.
type Runs struct {
	// Starts has the first position of each run.
	Starts bitset.Set
	// earlier has, for each word of Starts, the last start before it.
	earlier []uint32
}

// NewRuns returns room for n positions, and no run.
func NewRuns(n uint32) Runs {
	starts := bitset.New(n)
	return Runs{starts, make([]uint32, len(starts))}
}

// Index must be called after Starts has changed, and before StartOf.
func (r Runs) Index() {
	var last uint32
	for i, word := range r.Starts {
		if r.earlier[i] = last; word != 0 {
			last = uint32(64*i + bits.Len64(word) - 1)
		}
	}
}

// StartOf returns the last start at or before p.
func (r Runs) StartOf(p uint32) uint32 {
	if word := r.Starts[p/64] << (63 - p%64); word != 0 {
		return p - uint32(bits.LeadingZeros64(word))
	}
	return r.earlier[p/64]
}
