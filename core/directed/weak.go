package directed

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// The weak components are a union-find over all arcs, which the workers of pass 1 share.
// That would cost a cache miss for each arc. But most graphs have one large component,
// and the vertex with the most arcs is in it. So a bitmap holds the vertices known to be
// joined to that hub, and only an arc with neither end in it needs the union-find.

type weakComponents struct {
	// parent leads to a lower vertex of the same set, or is the vertex itself.
	parent []uint32
	hub    uint32
	atHub  bitset.Set
}

func newWeakComponents(parent []uint32, hub uint32) *weakComponents {
	for v := range parent {
		parent[v] = uint32(v)
	}
	w := &weakComponents{parent: parent, hub: hub, atHub: bitset.New(uint32(len(parent)))}
	w.atHub.Add(hub)
	return w
}

// join joins the ends of each arc of a row, and reports whether they are known to be joined to
// the hub. It may be called concurrently.
func (w *weakComponents) join(row []Arc) (atHub bool) {
	tail, joined := row[0].U, headsIn(w.atHub, row)
	if joined == 0 && atomic.LoadUint64(&w.atHub[tail/64])>>(tail%64)&1 == 0 {
		for _, a := range row {
			w.union(tail, a.V)
		}
		return false
	}
	w.atHub.AddShared(tail)
	for i := range (allOf(row) &^ joined).all() {
		w.atHub.AddShared(row[i].V)
	}
	return true
}

// find halves the path as it goes. A vertex that has a parent never becomes a leader
// again, so it does no harm if another worker's halving is overwritten.
func (w *weakComponents) find(v uint32) uint32 {
	for {
		next := atomic.LoadUint32(&w.parent[v])
		above := atomic.LoadUint32(&w.parent[next])
		if above == next {
			return next
		}
		atomic.StoreUint32(&w.parent[v], above)
		v = above
	}
}

func (w *weakComponents) union(u, v uint32) {
	for {
		u, v = w.find(u), w.find(v)
		if u == v || atomic.CompareAndSwapUint32(&w.parent[max(u, v)], max(u, v), min(u, v)) {
			return
		}
	}
}

func (w *weakComponents) write(e *spread.Encoder) {
	spread.Write(e, w.atHub)
	spread.Write(e, w.parent)
}

func (w *weakComponents) merge(d *spread.Decoder) {
	spread.ReadPieces(d, w.atHub.AddWords)
	spread.ReadPieces(d, func(start int, parents []uint32) {
		for i, parent := range parents {
			if v := uint32(start + i); v != parent {
				w.union(v, parent)
			}
		}
	})
}

// number replaces each parent with the number of the vertex's component. Components are
// numbered in the order of their lowest vertices.
func (w *weakComponents) number() {
	parent, atHub := w.parent, w.atHub
	for v, p := range parent {
		if parent[v] = parent[p]; p != uint32(v) && atHub.Has(uint32(v)) {
			atHub.Add(parent[v])
		}
	}
	next, hubs := uint32(0), none
	for v, leader := range parent {
		switch {
		case leader != uint32(v):
			parent[v] = parent[leader]
		case atHub.Has(leader) && hubs != none:
			parent[v] = hubs
		default:
			if atHub.Has(leader) {
				hubs = next
			}
			parent[v] = next
			next++
		}
	}
}
