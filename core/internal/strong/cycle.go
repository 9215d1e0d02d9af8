package strong

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The cycle that a depth-first search closes can hold most of the graph, and nobody can
// read that. A breadth-first search finds the shortest through a given vertex.

// ShortestCycle returns the shortest cycle through start whose vertices are all inside,
// or nil. It is listed from its lowest vertex. queue and from are scratch, of one word for
// each vertex of the graph.
func ShortestCycle(start uint32, eachHead func(tail uint32, visit func(head uint32)), inside func(v uint32) bool, queue, from []uint32) []uint32 {
	seen := bitset.New(uint32(len(queue)))
	// Entry i of the queue was found from entry from[i].
	queue, from = append(queue[:0], start), append(from[:0], none)
	tail, closed := uint32(0), false
	visit := func(head uint32) {
		if head == start {
			closed = true
		} else if !seen.Has(head) && inside(head) {
			seen.Add(head)
			queue, from = append(queue, head), append(from, tail)
		}
	}
	for ; int(tail) < len(queue); tail++ {
		if eachHead(queue[tail], visit); closed {
			return trace(queue, from, tail)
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
