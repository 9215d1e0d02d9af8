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
// holds a lesser member of its set, and the least, its representative, holds itself.
type Sets []uint32

// Find returns what has been the representative of v's set at some time during the call.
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

// blockSets are the sets as they will be after the flagged edges of one block. Where
// neighbours have nearby ids, a block's edges are mostly among vertices that the
// ordered step has not met yet, and without this all of them would be flagged.
// It saves an eighth of a search of web.
//
// It is a union-find in a small table, where a newcomer evicts what was in its
// place. Forgetting only flags an edge more.
type blockSets struct {
	table []Edge // the representative U will be joined to the lesser V; reused from block to block
}

const maxBlockSets = 1 << 14

var idleBlockSets = sync.Pool{New: func() any { return new(blockSets) }}

// borrowBlockSets returns an empty table for a block of so many edges.
func borrowBlockSets(edges int) *blockSets {
	b, size := idleBlockSets.Get().(*blockSets), min(maxBlockSets, 1<<bits.Len(uint(edges)))
	if cap(b.table) < size {
		b.table = make([]Edge, size)
	}
	b.table = b.table[:size]
	clear(b.table) // 0 is never the greater of two representatives
	return b
}

func (b *blockSets) giveBack() { idleBlockSets.Put(b) }

// join reports whether an edge between two results of find must be flagged.
func (b *blockSets) join(x, y uint32) bool {
	if x == y {
		return false
	}
	b.table[max(x, y)&uint32(len(b.table)-1)] = Flagged(Edge{U: x, V: y})
	return true
}

func (b *blockSets) find(v uint32) uint32 {
	mask := uint32(len(b.table) - 1)
	for {
		entry := &b.table[v&mask]
		if entry.U != v || v == 0 {
			return v
		}
		if next := b.table[entry.V&mask]; next.U == entry.V {
			entry.V = next.V
		}
		v = entry.V
	}
}
