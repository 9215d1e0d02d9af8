package fastbcc

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
)

// sets is a union-find that any number of goroutines may use at once. Each vertex
// holds a lower member of its set, and the lowest, its leader, holds itself.
type sets []uint32

func (s sets) reset(workers crew) {
	workers.each(uint32(len(s)), func(from, to uint32) {
		for v := from; v < to; v++ {
			s[v] = v
		}
	})
}

// find returns the leader of v, halving the path to it. It writes to no leader,
// so it cannot undo a union.
func (s sets) find(v uint32) uint32 {
	for {
		next := atomic.LoadUint32(&s[v])
		leader := atomic.LoadUint32(&s[next])
		if leader == next {
			return next
		}
		atomic.StoreUint32(&s[v], leader)
		v = leader
	}
}

// union reports whether this call is the one that joined the sets of u and v.
func (s sets) union(u, v uint32) bool {
	for {
		if u, v = s.find(u), s.find(v); u == v {
			return false
		}
		if higher := max(u, v); atomic.CompareAndSwapUint32(&s[higher], higher, min(u, v)) {
			return true
		}
	}
}

// sift returns, in place, the edges whose ends hold different members. The others
// lie within a set. This loop is most of the work of both passes. It has no
// branch that depends on a look-up, so that their cache misses overlap.
func (s sets) sift(edges []core.Edge) []core.Edge {
	kept := 0
	for _, e := range edges {
		edges[kept] = e
		differ := atomic.LoadUint32(&s[e.U]) ^ atomic.LoadUint32(&s[e.V])
		kept += int((uint64(differ) + 1<<32 - 1) >> 32)
	}
	return edges[:kept]
}
