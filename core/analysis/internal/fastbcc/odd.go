package fastbcc

import (
	"math"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Cycle is the edge from U to V and the path between them in a forest. The path
// has FromU vertices from U upwards, and FromV more from V upwards.
type Cycle struct{ U, V, FromU, FromV uint32 }

// oddEdges chooses among the edges that close an odd cycle, which are those whose
// ends have depths of the same parity. It takes the least, so the order in which
// it sees them does not matter.
//
// A triangle is the easiest proof to read, and is preferred. Telling one takes
// more look-ups, so only the edges of the lowest vertices are tried.
type oddEdges struct {
	parent []uint32
	side   bitset.Set // the vertices of odd depth
	// These hold keys, or noEdge.
	least, leastTriangle atomic.Uint64
}

const noEdge = math.MaxUint64

func key(e core.Edge) uint64 { return uint64(e.U)<<32 | uint64(e.V) }

func newOddEdges(parent []uint32, side bitset.Set) *oddEdges {
	o := &oddEdges{parent: parent, side: side}
	o.least.Store(noEdge)
	o.leastTriangle.Store(noEdge)
	return o
}

func (o *oddEdges) lookIn(batch []core.Edge, sorted bool) {
	parent, side := o.parent, o.side
	least, triangle := o.least.Load(), o.leastTriangle.Load()
	tryBelow := min(triangle, key(core.Edge{U: uint32(len(parent))/64 + 1024}))
	if sorted && len(batch) > 0 && key(batch[0]) >= max(least, tryBelow) {
		return
	}
	for _, e := range batch {
		k := key(e)
		if k >= max(least, tryBelow) || (side[e.U/64]>>(e.U%64)^side[e.V/64]>>(e.V%64))&1 != 0 {
			continue
		}
		least = min(least, k)
		if k < tryBelow && (parent[e.U] == parent[e.V] || parent[parent[e.U]] == e.V || parent[parent[e.V]] == e.U) {
			triangle, tryBelow = k, k
		}
	}
	o.offer(least, triangle)
}

func (o *oddEdges) offer(least, triangle uint64) {
	lowerKey(&o.least, least)
	lowerKey(&o.leastTriangle, triangle)
}

func lowerKey(cell *atomic.Uint64, k uint64) {
	for old := cell.Load(); k < old && !cell.CompareAndSwap(old, k); {
		old = cell.Load()
	}
}

func (o *oddEdges) chosen() (e core.Edge, found bool) {
	k := o.leastTriangle.Load()
	if k == noEdge {
		k = o.least.Load()
	}
	return core.Edge{U: uint32(k >> 32), V: uint32(k)}, k != noEdge
}
