package directed

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The weak components are a union-find over all arcs, which the workers of pass 1 share.
// That would cost a cache miss for each arc. But most graphs have one large component,
// and the vertex with the most arcs is in it. So a bitmap holds the vertices known to be
// joined to that hub, and only an arc with neither end in it needs the union-find.

type weakComponents struct {
	parent unionfind.Shared
	hub    uint32
	atHub  bitset.Set
}

func newWeakComponents(parent []uint32, hub uint32) *weakComponents {
	unionfind.Sets(parent).Reset()
	w := &weakComponents{parent: parent, hub: hub, atHub: bitset.New(uint32(len(parent)))}
	w.atHub.Add(hub)
	return w
}

// join joins the ends of each arc of a row, and reports whether they are known to be joined to
// the hub. It may be called concurrently.
func (w *weakComponents) join(row []Arc) (atHub bool) {
	tail, joined := row[0].U, headsIn(w.atHub, row)
	if joined == 0 && atomic.LoadUint64(&w.atHub[tail/64])>>(tail%64)&1 == 0 {
		prefetch.Of(w.parent).AtV(row)
		for _, a := range row {
			w.parent.Union(tail, a.V)
		}
		return false
	}
	w.atHub.AddShared(tail)
	for i := range (allOf(row) &^ joined).all() {
		w.atHub.AddShared(row[i].V)
	}
	return true
}

func (w *weakComponents) write(e *wire.Encoder) {
	wire.Write(e, w.atHub)
	wire.Write(e, w.parent)
}

func (w *weakComponents) merge(d *wire.Decoder) {
	wire.ReadPieces(d, w.atHub.AddWords)
	wire.ReadPieces(d, func(start int, parents []uint32) {
		for i, parent := range parents {
			if v := uint32(start + i); v != parent {
				w.parent.Union(v, parent)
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
