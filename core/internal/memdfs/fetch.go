package memdfs

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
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

// fetchAhead starts on the list of a child that is not near the last vertices.
func (w *Walker) fetchAhead(child uint32, siblings []uint32) {
	w.guessed = child
	if w.lists.Guess(child); w.lists.local {
		prefetch.Of(w.lists.first.low).Around(int(child))
	} else {
		w.lookAhead(siblings)
	}
}

// lookAhead runs while the search waits for a child's list. In a cluster, the child's
// siblings will be visited soon too. So it fetches the offsets of some, and the lists of
// those whose offsets it fetched a few steps ago.
func (w *Walker) lookAhead(siblings []uint32) {
	w.turn++
	soon := &w.soon[w.turn%uint(len(w.soon))]
	w.lists.fetchLists(soon.vertices[:soon.count])
	count := 0
	for _, v := range siblings[:min(len(siblings), len(soon.vertices))] {
		soon.vertices[count] = v
		count += crew.Bit(!w.Visited(v))
	}
	soon.count = count
	prefetch.Of(w.lists.first.low).At(soon.vertices[:count])
}
