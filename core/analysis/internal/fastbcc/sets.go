package fastbcc

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// sets is a union-find that any number of goroutines may use at once. Each vertex
// holds a lower member of its set, and the lowest, its leader, holds itself.
type sets []uint32

func (s sets) reset(workers crew.Crew) {
	inGroups(workers, uint32(len(s)), func(from, to uint32) {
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

// sift drops, in place, those of a group of edges whose ends are plainly in one
// set. This is most of the work of both passes. If every edge that is kept will
// join its ends, it also drops one that would join the same sets as the last.
func (s sets) sift(edges []core.Edge, keptWillJoin bool) []core.Edge {
	var room [group]uint32
	held := room[:len(edges)]
	for i, e := range edges {
		held[i] = atomic.LoadUint32(&s[e.V])
	}
	kept := 0
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := s.find(u)
		for joined := own; i < len(edges) && edges[i].U == u; i++ {
			if held[i] == own || held[i] == joined {
				continue
			}
			edges[kept] = edges[i]
			if kept++; keptWillJoin {
				joined = held[i]
			}
		}
	}
	return edges[:kept]
}
