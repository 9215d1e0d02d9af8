package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper/internal/linkcut"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// NewBaswanaKhan returns Maintain-DFS, the procedure of Baswana and Khan
// ("Incremental Algorithm for Maintaining a DFS Tree for Undirected Graphs",
// 2017) that the paper uses. At a cross edge, the branch with the higher end is
// cut from the fork, reversed, and hung from the lower end; on a tie V falls.
// The stored edges that start on that branch are then tried again.
//
// Renumbering the levels of the subtree that fell would take O(nh) time in all.
// The forest is a link-cut tree instead, where a try takes O(log n) amortized
// time however much falls. It needs 32+16k bytes per vertex.
func NewBaswanaKhan() Restructurer { return &baswanaKhan{} }

type baswanaKhan struct {
	forest linkcut.Forest
	k      uint32

	// The lists below are chained through cells, whose element 0 ends a list.
	cells []cell
	// down[u] lists the stored back edges whose upper end, U, is u. A root never
	// moves and needs none. Repeats stay until the next sweep, and so do the
	// lists of vertices that have left the window, which are never read.
	down     []uint64
	pool     uint64 // the edges waiting to be tried
	free     uint64
	stored   uint64
	capacity uint64
	listedBy []uint32 // scratch for sweep
}

type cell struct {
	edge core.Edge
	next uint64
}

func (b *baswanaKhan) Start(parent []uint32, k uint32, maxEdges uint64) {
	n := len(parent)
	b.forest.Reset(parent)
	// A vertex has fewer than k ancestors with a list, so a sweep frees n cells.
	b.capacity = min(uint64(k)*uint64(n), maxEdges+uint64(n))
	if len(b.down) != n {
		b.down, b.listedBy = bigmem.Make[uint64](n), bigmem.Make[uint32](n)
	}
	if uint64(cap(b.cells)) <= b.capacity {
		b.cells = make([]cell, 1, b.capacity+1)
	}
	clear(b.down)
	b.k, b.cells, b.pool, b.free, b.stored = k, b.cells[:1], 0, 0, 0
}

func (b *baswanaKhan) Insert(ctx context.Context, e core.Edge) error {
	// A try stores at most one edge, and every try but the first frees one.
	if b.stored == b.capacity {
		if b.sweep(); b.stored == b.capacity {
			return errUnstable
		}
	}
	b.try(e)
	for steps := 1; b.pool != 0; steps++ {
		if steps%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b.try(b.remove(&b.pool))
	}
	return nil
}

func (b *baswanaKhan) try(e core.Edge) {
	fork := b.forest.Fork(e.U, e.V)
	stays, falls, branch := e.U, e.V, fork.ToV
	length, other := b.forest.Len(fork.ToV), b.forest.Len(fork.ToU)
	if length > other {
		stays, falls, branch, length, other = e.V, e.U, fork.ToU, other, length
	}
	if length == 0 {
		if other > 1 { // a back edge, not a tree edge
			b.store(falls, stays, fork.Level)
		}
		return
	}
	branch = b.forest.Cut(branch)
	if fork.Level < b.k {
		branch = b.displace(branch, fork)
	}
	b.forest.HangReversed(branch, stays)
}

// displace handles the edges of H_C that the reversal of a branch affects: the
// tree edge above it becomes a back edge, and those from it may become cross edges.
func (b *baswanaKhan) displace(branch linkcut.Branch, fork linkcut.Fork) linkcut.Branch {
	inWindow := min(b.forest.Len(branch), b.k-1-fork.Level)
	v, branch := b.forest.Top(branch)
	b.store(fork.Vertex, v, fork.Level)
	for i := range inWindow {
		if i > 0 {
			v, branch = b.forest.Next(branch)
		}
		for b.down[v] != 0 {
			b.push(&b.pool, b.remove(&b.down[v]))
		}
	}
	return branch
}

// store keeps a back edge if its upper end, of the given level, needs it.
func (b *baswanaKhan) store(upper, lower, level uint32) {
	if level > 0 && level < b.k {
		b.push(&b.down[upper], core.Edge{U: upper, V: lower})
	}
}

func (b *baswanaKhan) push(list *uint64, e core.Edge) {
	i := b.free
	if i == 0 {
		i, b.cells = uint64(len(b.cells)), append(b.cells, cell{})
	}
	b.free = b.cells[i].next
	b.cells[i], *list = cell{e, *list}, i
	b.stored++
}

// remove takes the first edge off a list.
func (b *baswanaKhan) remove(list *uint64) core.Edge {
	i := *list
	*list, b.cells[i].next, b.free = b.cells[i].next, b.free, i
	b.stored--
	return b.cells[i].edge
}

// sweep drops repeats, and edges that no longer have an end in the window.
func (b *baswanaKhan) sweep() {
	fill(b.listedBy, none)
	for i := range b.down {
		upper, list := uint32(i), &b.down[i]
		stale := *list != 0 && b.ForkLevel(upper, upper) >= b.k
		for *list != 0 {
			if c := &b.cells[*list]; stale || b.listedBy[c.edge.V] == upper {
				b.remove(list)
			} else {
				b.listedBy[c.edge.V], list = upper, &c.next
			}
		}
	}
}

func (b *baswanaKhan) ForkLevel(u, v uint32) uint32 { return b.forest.Fork(u, v).Level }

func (b *baswanaKhan) Stored() uint64 { return b.stored }

func (b *baswanaKhan) Parents(parent []uint32) { b.forest.Parents(parent) }
