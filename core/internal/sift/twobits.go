// Package sift is what a worker does to a block of edges: it reads frozen state,
// and what it learns can be merged.
package sift

import "github.com/sdfs-big/sdfs-big/internal/bigmem"

// TwoBits holds a number from 0 to 3 for each vertex. It is what the filters
// look up once an edge: small enough to stay in cache when no other array does.
type TwoBits []uint32

func NewTwoBits(n uint32) TwoBits { return bigmem.Make[uint32](int(n/16) + 1) }

func (t TwoBits) Of(v uint32) uint32 { return t[v/16] >> (v * 2 % 32) & 3 }

// Set gives a number to a vertex that had 0, or that number.
func (t TwoBits) Set(v, value uint32) { t[v/16] |= value << (v * 2 % 32) }

func (t TwoBits) Replace(v, value uint32) {
	t[v/16] = t[v/16]&^(3<<(v*2%32)) | value<<(v*2%32)
}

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

// bit turns a test into a number, which keeps unpredictable branches out of
// the loops that run once an edge.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }
