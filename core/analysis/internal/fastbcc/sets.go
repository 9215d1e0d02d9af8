package fastbcc

import (
	"math"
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

// sift returns, in place, those of a group of edges whose ends hold different
// members. The others lie within a set. This is most of the work of both passes.
func (s sets) sift(edges []core.Edge) []core.Edge {
	var differences [group]uint32
	var all uint32
	differ := differences[:len(edges)]
	for i, e := range edges {
		differ[i] = atomic.LoadUint32(&s[e.U]) ^ atomic.LoadUint32(&s[e.V])
		all |= differ[i]
	}
	if all == 0 {
		return nil
	}
	kept := 0
	for i, e := range edges {
		edges[kept] = e
		kept += int((uint64(differ[i]) + math.MaxUint32) >> 32) // a branch would be a guess
	}
	return edges[:kept]
}
