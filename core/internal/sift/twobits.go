package sift

import (
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// TwoBits holds a number from 0 to 3 for each vertex. It is what a sifter looks
// up for every edge: small enough to stay in cache when no other array does.
type TwoBits []uint32

// NewTwoBits returns zeros for n vertices, and room to read a vector from any of them.
func NewTwoBits(n uint32) TwoBits { return bigmem.Make[uint32](int(n/16) + lanes) }

// Of returns the number of v.
func (t TwoBits) Of(v uint32) uint32 { return t[v/16] >> (v * 2 % 32) & 3 }

// fetch fetches the number of each edge's V, unless it is likely to be in cache.
func (t TwoBits) fetch(edges []Edge) {
	if scattered(edges) {
		prefetch.Packed(t, 2).AtV(edges)
	}
}

// scattered guesses from a few edges whether their far ends will miss the cache. Fetching
// regardless costs 6% on web.
func scattered(edges []Edge) bool {
	const near = 1 << 16
	first, middle, last := edges[0], edges[len(edges)/2], edges[len(edges)-1]
	return max(first.V-first.U, middle.V-middle.U, last.V-last.U) > near
}

// Set gives v a number.
func (t TwoBits) Set(v, value uint32) {
	t[v/16] = t[v/16]&^(3<<(v*2%32)) | value<<(v*2%32)
}

// Fill gives every vertex the same number.
func (t TwoBits) Fill(value uint32) {
	for i := range t {
		t[i] = value * 0x55555555
	}
}

// AllZero may answer no for a range that shares a word with another number.
func (t TwoBits) AllZero(first, last uint32) bool {
	for _, word := range t[first/16 : last/16+1] {
		if word != 0 {
			return false
		}
	}
	return true
}
