// Package memdfs builds adjacency lists in the memory of their edges, and searches them.
package memdfs

import (
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Offset indexes an adjacency array. The narrow form serves whenever it can,
// since it halves the array that every step of a DFS reads.
type Offset interface{ uint32 | uint64 }

// NarrowEdges is the most edges whose ends a uint32 can count. Tests lower it.
var NarrowEdges uint64 = math.MaxUint32 / 2

// NeedsWideOffsets reports that so many edges have too many ends for a uint32.
func NeedsWideOffsets(edges uint64) bool { return edges > NarrowEdges }

// Lists has the neighbours of v in neighbours[first[v]:first[v+1]].
type Lists[O Offset] struct {
	first      []O
	neighbours []uint32
}

// Of returns the neighbours of v.
func (g Lists[O]) Of(v uint32) []uint32 { return g.neighbours[g.first[v]:g.first[v+1]] }

// Build turns edges into adjacency lists in the same memory: a pair is
// 8 bytes, and so are its two list entries. first has n+1 cells and forward n.
func Build[O Offset](edges []Edge, first []O, forward []uint32) Lists[O] {
	clear(first)
	clear(forward)
	grouped := countEnds(edges, first, forward)
	if !grouped {
		groupByLowerEnd(edges, first, forward)
	}
	cells := bigmem.View[uint32](edges)
	for i, e := range edges {
		cells[i] = e.V
	}
	// Going down, each vertex's higher neighbours move up to the end of its list,
	// and it is written into their lists, whose room is already clear.
	from, to := O(len(edges)), O(len(cells))
	first[len(forward)] = to
	for u := len(forward) - 1; u >= 0; u-- {
		lower := first[u]
		for range forward[u] {
			from--
			to--
			v := cells[from]
			cells[to] = v
			first[v]--
			cells[first[v]] = uint32(u)
		}
		first[u] = to
		to -= lower
	}
	return Lists[O]{first, cells}
}

// countEnds puts the lower end of each edge first, counts each vertex's lower
// and higher neighbours, and reports whether the edges are sorted by lower end.
func countEnds[O Offset](edges []Edge, lower []O, higher []uint32) bool {
	var previous uint32
	descents := 0
	for i, e := range edges {
		u, v := min(e.U, e.V), max(e.U, e.V)
		edges[i] = Edge{U: u, V: v}
		higher[u]++
		lower[v]++
		descents += bit(u < previous)
		previous = u
	}
	return descents == 0
}

// groupByLowerEnd is a counting sort. It borrows the spare capacity of edges, and
// next, which it leaves as countEnds does.
func groupByLowerEnd[O Offset](edges []Edge, next []O, higher []uint32) {
	var total O
	for u, count := range higher {
		next[u] = total
		total += O(count)
	}
	if spare := edges[len(edges):cap(edges)]; len(spare) >= len(edges) {
		for _, e := range spare[:copy(spare, edges)] {
			edges[next[e.U]] = e
			next[e.U]++
		}
	} else {
		swapIntoGroups(edges, next, higher)
	}
	clear(next)
	for _, e := range edges {
		next[e.V]++
	}
}

// Every swap puts one edge in its place. Following the displaced edge would wait
// for one cache miss after another, so that is left to the next sweep.
func swapIntoGroups[O Offset](edges []Edge, next []O, sizes []uint32) {
	for swapped := true; swapped; {
		swapped = false
		var end O
		for u, size := range sizes {
			end += O(size)
			for i := next[u]; i < end; i++ {
				e := edges[i]
				to := next[e.U]
				next[e.U] = to + 1
				edges[i], edges[to] = edges[to], e
				swapped = true
			}
		}
	}
}

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
