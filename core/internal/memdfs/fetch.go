package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// Reading a list takes two cache misses, one after the other: its offset, and then its
// entries. These functions start them early. None of them changes a result.

// Guess fetches where v's list would be if the lists near it were equally long, which
// needs no offset.
func (g *Lists) Guess(v uint32) {
	from, to := g.landmarks[v/landmarkSpacing], g.landmarks[v/landmarkSpacing+1]
	prefetch.Of(g.entries).Around(int(from + (to-from)*int64(v%landmarkSpacing)/landmarkSpacing))
}

// Fetch brings the lists of some vertices into the cache, all at once.
func (g *Lists) Fetch(vertices []uint32) {
	prefetch.Of(g.first.low).At(vertices)
	for from := 0; from < len(vertices); from += retreatBatch {
		g.fetchLists(vertices[from:min(len(vertices), from+retreatBatch)])
	}
}

// fetchLists fetches both ends of the lists of at most retreatBatch vertices.
func (g *Lists) fetchLists(vertices []uint32) {
	var lines [2 * retreatBatch]uint32
	for i, v := range vertices {
		lines[2*i], lines[2*i+1] = uint32(uint(g.first.at(v))/lineEntries), uint32(uint(g.first.at(v+1))/lineEntries)
	}
	g.lines().At(lines[:2*len(vertices)])
}
