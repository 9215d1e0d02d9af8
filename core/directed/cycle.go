package directed

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The cycle that a depth-first search closes can hold most of the graph, and nobody can
// read that. A breadth-first search finds the shortest through a given vertex.

// shortestCycle returns the shortest cycle of g through start whose vertices are all
// inside, or nil. It is listed from its lowest vertex. It needs two spare words per vertex.
func shortestCycle(g *lists, start uint32, inside func(v uint32) bool) []uint32 {
	n := len(g.first) - 1
	seen := bitset.New(uint32(n))
	// Entry i of the queue was found from entry from[i].
	queue, from := g.spare()[:1], g.spare()[n:][:1]
	queue[0], from[0] = start, none
	for i := 0; i < len(queue); i++ {
		for _, head := range g.of(queue[i]) {
			if head == start {
				return trace(queue, from, uint32(i))
			}
			if !seen.Has(head) && inside(head) {
				seen.Add(head)
				queue, from = append(queue, head), append(from, uint32(i))
			}
		}
	}
	return nil
}

// trace returns the path to the last entry, turned so that its lowest vertex is first.
func trace(queue, from []uint32, last uint32) []uint32 {
	length := 0
	for i := last; i != none; i = from[i] {
		length++
	}
	backwards := make([]uint32, 0, length)
	for i := last; i != none; i = from[i] {
		backwards = append(backwards, queue[i])
	}
	cut := slices.Index(backwards, slices.Min(backwards)) + 1
	slices.Reverse(backwards[:cut])
	slices.Reverse(backwards[cut:])
	return backwards
}
