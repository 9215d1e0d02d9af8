package core

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// bitset is a set of vertices, small enough to stay in cache.
type bitset []uint64

func newBitset(n uint32) bitset { return bigmem.Make[uint64](int(n/64) + 1) }

func (b bitset) has(v uint32) bool { return b[v/64]>>(v%64)&1 != 0 }

func (b bitset) add(v uint32) { b[v/64] |= 1 << (v % 64) }

// sharedBit is 1 for a member, and may run beside addShared.
func (b bitset) sharedBit(v uint32) uint64 { return atomic.LoadUint64(&b[v/64]) >> (v % 64) & 1 }

func (b bitset) addShared(v uint32) { atomic.OrUint64(&b[v/64], 1<<(v%64)) }

// bit turns a test into a number, which keeps unpredictable branches out of
// the loops that run once an edge.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
