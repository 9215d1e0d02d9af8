package strong

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The cycle that a depth-first search closes can hold most of the graph, and nobody can
// read that. A breadth-first search finds the shortest through a given vertex.

// ShortestCycle returns the shortest cycle through start whose vertices are all inside,
// or nil. It is listed from its lowest vertex. queue and from have one word for each
// vertex of the graph, and the cycle is a part of queue.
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

// trace returns the path to the last entry, turned so that its lowest vertex is first. It moves
// the path together in the queue, where no entry lies before the one that it was found from.
func trace(queue, from []uint32, last uint32) []uint32 {
	first := last + 1
	for i := last; i != none; i = from[i] {
		first--
		queue[first] = queue[i]
	}
	path := queue[first : last+1 : last+1]
	cut := slices.Index(path, slices.Min(path))
	slices.Reverse(path[:cut])
	slices.Reverse(path[cut:])
	slices.Reverse(path)
	return path
}
