package fastbcc

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// sets is the union-find that both passes share among their workers.
type sets unionfind.Shared

func (s sets) find(v uint32) uint32   { return unionfind.Shared(s).Find(v) }
func (s sets) union(u, v uint32) bool { return unionfind.Shared(s).Union(u, v) }

func (s sets) reset(workers crew.Crew) {
	inGroups(workers, uint32(len(s)), func(from, to uint32) {
		for v := from; v < to; v++ {
			s[v] = v
		}
	})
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
