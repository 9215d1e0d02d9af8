package memdfs

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A plain depth-first search waits for two cache misses a step, the offset and then
// the list, and for the same two on the way back. This one guesses where a list is
// while it waits for the offset, and fetches lists in batches on the way back. It
// writes its trees in sequence, by position in preorder, since a write by vertex would
// be one more miss. It needs no stack: the way back is in the trees.

// Trees is where a search writes. Order and Parent have n cells.
type Trees struct {
	// Order takes the vertices in preorder, and Parent the position in Order of each
	// one's parent.
	Order, Parent []uint32
	Marks         Marks
}

// Walker is an iterative depth-first search of the vertices in a range, which no edge
// may leave. It writes only the cells of Trees in the same range, so walkers of
// different ranges can work side by side. It spoils the lists that it reads.
type Walker struct {
	// Rails may be set before the first tree is grown.
	Rails *Rails

	lists    *Lists
	crew     crew.Crew
	trees    Trees
	from, to uint32
	next     uint32 // the position of the next vertex
	checkAt  uint32 // the position at which to look at the context again

	// These two are counted from `from`.
	visited bitset.Set // by vertex
	open    bitset.Set // by position: the way back must look at the rest of its list
	opens   int        // how many are
	pruned  bool

	// The rest only says what is in the cache.
	fetched uint32      // the lists of the open positions from here on
	guessed uint32      // the lists round this vertex
	hub     uint32      // a position, of whose list
	hubUpTo int         // the neighbours up to here have their lists fetched
	soon    [4]struct { // vertices whose offsets are on the way, by turn
		vertices [16]uint32
		count    int
	}
	turn uint
}

const (
	// stepsPerCheck is how many vertices are visited between looks at the context.
	stepsPerCheck = 1 << 16
	// retreatBatch is how many lists are fetched together on the way back.
	retreatBatch = 32
	// recent is how many of the last positions still have their lists in cache.
	recent = 256
	// pruneRatio is how many open vertices there must be to an unvisited one, for prune to pay.
	pruneRatio = 8
	// longList is how much of a list must be left for fetchChildren to pay.
	longList = 16
)

// NewWalker returns a walker of the vertices in [from, to). Its first tree starts at
// the position next.
func NewWalker(c crew.Crew, lists *Lists, trees Trees, from, to, next uint32) *Walker {
	return &Walker{
		lists: lists, crew: c, trees: trees, from: from, to: to, next: next, checkAt: next, hub: noVertex,
		visited: trees.Marks.set(visitedMarks, from, to), open: trees.Marks.set(openMarks, from, to),
	}
}

// Visited reports whether a tree holds v.
func (w *Walker) Visited(v uint32) bool { return w.visited.Has(v - w.from) }

// Skip marks vertices as visited that have no edges, and are to be in no tree.
func (w *Walker) Skip(vertices []uint32) {
	for _, v := range vertices {
		w.visited.Add(v - w.from)
	}
}

// Next returns the position at which the next tree will start.
func (w *Walker) Next() uint32 { return w.next }

// Grow adds the tree of root, under the given position. A root of the forest is under
// its own. Grow reports false, and leaves the tree unfinished, if the crew was called off.
func (w *Walker) Grow(root, under uint32) bool {
	first, entries, visited, base := &w.lists.first, w.lists.entries, w.visited, w.from
	order, parent := w.trees.Order, w.trees.Parent
	for v, at := root, under; ; {
		visited.Add(v - base)
		order[w.next], parent[w.next], at = v, at, w.next
		if w.next++; w.Rails != nil && w.Rails.has.Has(v) {
			at = w.ride(v)
			v = order[at]
		}
		if w.next > w.checkAt {
			if w.checkAt = w.next + min(stepsPerCheck, w.to-w.next); w.crew.Stopped() {
				return false
			}
		}
		list, read := entries[first.at(v):first.at(v+1)], 0
		for {
			for read < len(list) && visited.Has(list[read]-base) {
				read++
			}
			if read < len(list) {
				break
			}
			if at = w.lastOpen(at); at == noVertex {
				return true
			}
			v = order[at]
			list, read = w.resume(v, at)
		}
		child := list[read]
		read++
		if min(child^v, child^w.guessed) >= landmarkSpacing && (at != w.hub || read > w.hubUpTo) {
			w.guessed = child
			if w.lists.Guess(child); w.lists.local {
				prefetch.Of(first.low).Around(int(child))
			} else {
				w.lookAhead(list[read:])
			}
		}
		if read < len(list) {
			// The list's first entry is spent, so it can hold the place to resume at.
			list[0] = uint32(read)
			w.open.Add(at - base)
			w.opens++
			w.fetched = max(w.fetched, at-min(at, recent))
		}
		v = child
	}
}

// ride adds the vertices along the rail of v, which was the last to be added, and
// returns the position of the last. The others stay marked as being on a rail, which
// tells resume that their lists are unread.
func (w *Walker) ride(v uint32) (at uint32) {
	track := w.Rails.track
	at = w.next - 1
	for place, step := w.Rails.board(v); track[place] != noVertex; place += step {
		w.open.Add(at - w.from)
		v, track[place] = track[place], noVertex
		w.visited.Add(v - w.from)
		w.trees.Order[at+1], w.trees.Parent[at+1] = v, at
		at++
	}
	if at >= w.next {
		w.opens, w.next, w.fetched = w.opens+int(at+1-w.next), at+1, at
	}
	w.Rails.has.Remove(v)
	return at
}

// lastOpen closes and returns the lowest open ancestor of a position, or noVertex.
func (w *Walker) lastOpen(at uint32) uint32 {
	if w.opens > pruneRatio*int(w.to-w.next) && w.opens > int(w.to-w.from)/64 && !w.pruned {
		w.prune()
	}
	if w.opens == 0 {
		return noVertex
	}
	for at = w.trees.Parent[at]; !w.open.Has(at - w.from); {
		at = w.trees.Parent[at]
	}
	if at < w.fetched {
		w.fetchOpen(at)
	}
	w.open.Remove(at - w.from)
	w.opens--
	return at
}

// resume returns the list of the vertex at a position, and how much of it has been read.
func (w *Walker) resume(v, at uint32) (list []uint32, read int) {
	list = w.lists.Of(v)
	if w.Rails != nil && w.Rails.has.Has(v) {
		w.Rails.has.Remove(v)
	} else {
		read = int(list[0])
	}
	if len(list)-read > longList && !w.lists.local && (at != w.hub || read >= w.hubUpTo) {
		w.hub = at
		read, w.hubUpTo = w.fetchChildren(list, read)
	}
	return list, read
}

// prune closes the open vertices that have no unvisited neighbour. It reads the lists
// of the few that are unvisited, where the way back would read those of all the others.
func (w *Walker) prune() {
	w.pruned = true
	needed := w.trees.Marks.set(neededMarks, w.from, w.to)
	for v := w.from; v < w.to; v++ {
		if !w.Visited(v) {
			for _, neighbour := range w.lists.Of(v) {
				needed.Add(neighbour - w.from)
			}
		}
	}
	for i := range w.open.All() {
		closed := crew.Bit(!needed.Has(w.trees.Order[w.from+i] - w.from))
		w.open[i/64] &^= uint64(closed) << (i % 64)
		w.opens -= closed
	}
}

// fetchOpen fetches the lists of the next open vertices on the way back from a position.
func (w *Walker) fetchOpen(at uint32) {
	var vertices [retreatBatch]uint32
	count := 0
	for steps := 0; steps < recent; steps++ {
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
