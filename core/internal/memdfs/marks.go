package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A search needs a few bits for each vertex. Allocating them for each search would
// leave garbage that the collector is slow to take beside so large a heap, so the
// caller lends them.

// Marks is scratch for the walkers and the rails of one graph.
type Marks []uint64

// The bitsets in Marks.
const (
	visitedMarks = iota
	openMarks
	railMarks
	markSets
)

// MarkWords returns the length of Marks for n vertices, about n/21.
func MarkWords(n uint32) int { return markSets * (int(n)/64 + int(n)/crew.Grain + 2) }

// set returns an empty bitset for the vertices in [from, to), counted from `from`.
// Ranges that start in different pieces of a sweep get different words.
func (m Marks) set(kind int, from, to uint32) bitset.Set {
	words := m[kind*(len(m)/markSets)+int(from)/64+int(from)/crew.Grain:][:(int(to-from)+63)/64]
	clear(words)
	return bitset.Set(words)
}
