package core

import "github.com/sdfs-big/sdfs-big/internal/bigmem"

// twoBits holds a number from 0 to 3 for each vertex. It is what the filters
// look up once an edge: small enough to stay in cache when no other array does.
type twoBits []uint32

func newTwoBits(n uint32) twoBits { return bigmem.Make[uint32](int(n/16) + 1) }

func (t twoBits) of(v uint32) uint32 { return t[v/16] >> (v * 2 % 32) & 3 }

// set gives a number to a vertex that had 0, or that number.
func (t twoBits) set(v, value uint32) { t[v/16] |= value << (v * 2 % 32) }

func (t twoBits) replace(v, value uint32) {
	t[v/16] = t[v/16]&^(3<<(v*2%32)) | value<<(v*2%32)
}

func (t twoBits) fill(value uint32) { fill(t, value*0x55555555) }

// allZero may answer no for a range that shares a word with another number.
func (t twoBits) allZero(first, last uint32) bool {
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
