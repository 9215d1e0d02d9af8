package memdfs

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// Reading a list takes two cache misses, one after the other: its offset, and then its
// entries. These functions start them early. None of them changes a result. Of a search,
// fetchOpen saves a fifth on gnm, fetchChildren an eighth on ratings, and Guess a twentieth
// on families.

// Guess fetches where v's list would be if the lists near it were equally long, which
// needs no offset. Where neighbours have nearby numbers, their offsets are wanted soon too.
func (g *Lists) Guess(v uint32) {
	from, to := g.landmarks[v/landmarkSpacing], g.landmarks[v/landmarkSpacing+1]
	prefetch.Of(g.entries).Around(int(from + (to-from)*int64(v%landmarkSpacing)/landmarkSpacing))
	if g.local {
		prefetch.Of(g.first.low).Around(int(v))
	}
}

// Fetch brings both ends of the lists of some vertices into the cache, all at once.
func (g *Lists) Fetch(vertices []uint32) {
	prefetch.Of(g.first.low).At(vertices)
	var lines [2 * retreatBatch]uint32
	for from := 0; from < len(vertices); from += retreatBatch {
		some := vertices[from:min(len(vertices), from+retreatBatch)]
		for i, v := range some {
			lines[2*i], lines[2*i+1] = uint32(uint(g.first.at(v))/lineEntries), uint32(uint(g.first.at(v+1))/lineEntries)
		}
		g.lines().At(lines[:2*len(some)])
	}
}

// fetchOpen fetches the lists of the next open vertices on the way back from a position.
func (w *Walker) fetchOpen(at uint32) {
	var vertices [retreatBatch]uint32
	count := 0
	for range recent {
		vertices[count] = w.trees.Order[at]
		if count += crew.Bit(w.open.Has(at - w.from)); count == min(retreatBatch, w.opens) {
			break
		}
		at = w.trees.Parent[at]
	}
	w.fetched = at
	w.lists.Fetch(vertices[:count])
}

// fetchChildren runs on the way back, at a vertex that may have many children still to
// come. It packs the unvisited among the next entries of its list at their end, fetches
// their lists, and returns where they are.
func (w *Walker) fetchChildren(list []uint32, read int) (from, to int) {
	to = min(len(list), read+prefetch.Group)
	from = to
	for _, v := range slices.Backward(list[read:to]) {
		list[from-1] = v
		from -= crew.Bit(!w.Visited(v))
	}
	w.lists.Fetch(list[from:to])
	return from, to
}
