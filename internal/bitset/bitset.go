// Package bitset holds a set of vertices in one bit each.
package bitset

import (
	"iter"
	"math/bits"
)

// Set is a set of numbers below a fixed limit.
type Set []uint64

// New returns an empty set of numbers below n.
func New(n uint32) Set { return make(Set, (uint64(n)+63)/64) }

// Add puts v in the set.
func (s Set) Add(v uint32) { s[v/64] |= 1 << (v % 64) }

// Remove takes v out of the set.
func (s Set) Remove(v uint32) { s[v/64] &^= 1 << (v % 64) }

// Has reports whether v is in the set.
func (s Set) Has(v uint32) bool { return s[v/64]>>(v%64)&1 != 0 }

// Next returns the first member from v up to end, or else end.
func (s Set) Next(v, end uint32) uint32 {
	for at := uint64(v); at < uint64(end); at = (at | 63) + 1 {
		if word := s[at/64] >> (at % 64); word != 0 {
			return min(end, uint32(at)+uint32(bits.TrailingZeros64(word)))
		}
	}
	return end
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
