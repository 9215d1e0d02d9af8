package sift

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// A pass must learn what is connected, and for that it needs only a spanning
// forest: the links. Which edges those are must not depend on timing, so the
// ordered step alone joins sets. Workers read the sets as they grow, and flag
// only the edges that may still join two.

// Sets is a union-find that one goroutine joins while others look. Each member
// holds a lesser member of its set, and the least, the leader, holds itself.
type Sets []uint32

// Find returns what has been the leader of v's set at some time during the call.
func (s Sets) Find(v uint32) uint32 {
	next := atomic.LoadUint32(&s[v])
	if atomic.LoadUint32(&s[next]) == next {
		return next
	}
	return s.findFar(v, next)
}

// findFar halves the path. Goroutines may overwrite each other's shortcuts, but
// each leads to a lesser member of the same set.
func (s Sets) findFar(v, next uint32) uint32 {
	for {
		beyond := atomic.LoadUint32(&s[next])
		if beyond == next {
			return next
		}
		s.point(v, beyond)
		v, next = beyond, atomic.LoadUint32(&s[beyond])
	}
}

// point writes a cell that others may be reading. An atomic write would wait until every
// other core has dropped its copy. Go's memory model lets a racing read of one word see
// only a value that was written, and any value that the cell ever had will do.
//
//go:norace
func (s Sets) point(v, to uint32) { s[v] = to }

// Union joins the sets of u and v, and reports whether they were apart.
func (s Sets) Union(u, v uint32) bool {
	a, b := s.Find(u), s.Find(v)
	if a == b {
		return false
	}
	s.point(max(a, b), min(a, b))
	return true
}

// promises remembers which sets the flagged edges of one block will join. Where
// neighbours have nearby ids, a block's edges are mostly among vertices that the
// ordered step has not met yet, and without this all of them would be flagged.
//
// It is a union-find in a small table, where a newcomer evicts what was in its
// place. Forgetting only flags an edge more.
type promises struct {
	table []Edge // the leader U will be joined to the lesser leader V; reused from block to block
}

const maxPromises = 1 << 14

var idlePromises = sync.Pool{New: func() any { return new(promises) }}

// borrowPromises returns an empty table for a block of so many edges.
func borrowPromises(edges int) *promises {
	p, size := idlePromises.Get().(*promises), min(maxPromises, 1<<bits.Len(uint(edges)))
	if cap(p.table) < size {
		p.table = make([]Edge, size)
	}
	p.table = p.table[:size]
	clear(p.table) // 0 is never the greater of two leaders
	return p
}

func (p *promises) giveBack() { idlePromises.Put(p) }

// join reports whether an edge between two results of find must be flagged.
func (p *promises) join(a, b uint32) bool {
	if a == b {
		return false
	}
	p.table[max(a, b)&uint32(len(p.table)-1)] = Flagged(Edge{U: a, V: b})
	return true
}

func (p *promises) find(v uint32) uint32 {
	mask := uint32(len(p.table) - 1)
	for {
		entry := &p.table[v&mask]
		if entry.U != v || v == 0 {
			return v
		}
		if next := p.table[entry.V&mask]; next.U == entry.V {
			entry.V = next.V
		}
		v = entry.V
	}
}
