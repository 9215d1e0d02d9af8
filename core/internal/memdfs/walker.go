package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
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
	rails    *rails // may be nil
	lists    *Lists
	crew     crew.Crew
	trees    Trees
	from, to uint32
	next     uint32    // the position of the next vertex
	start    [1]uint32 // the list that a tree starts from
	checkAt  uint32    // the position at which to look at the context again

	// These two are counted from `from`.
	visited bitset.Set // by vertex
	open    bitset.Set // by position: the way back must look at the rest of its list
	opens   int        // how many are

	// The rest only says what is in the cache.
	fetched uint32 // the lists of the open positions from here on
	guessed uint32 // the lists round this vertex
	hub     uint32 // a position, of whose list
	hubUpTo int    // the neighbours up to here have their lists fetched
}

const (
	// stepsPerCheck is how many vertices are visited between looks at the context.
	stepsPerCheck = 1 << 16
	// retreatBatch is how many lists are fetched together on the way back.
	retreatBatch = 32
	// recent is how many of the last positions still have their lists in cache.
	recent = 256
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
	// The search stands at the position at, with the first read entries of its list
	// visited. It starts above the root, as if that were the only entry of a list.
	w.start[0] = root
	at, v, list, read := under, root, w.start[:], 0
	for {
		child := list[read]
		read++
		if min(child^v, child^w.guessed) >= landmarkSpacing && (at != w.hub || read > w.hubUpTo) {
			w.guessed = child
			w.lists.Guess(child)
		}
		w.visited.Add(child - w.from)
		childAt, rode := w.next, false
		w.trees.Order[childAt], w.trees.Parent[childAt] = child, at
		if w.next++; w.rails.holds(child) {
			childAt = w.ride(child)
			child, rode = w.trees.Order[childAt], true
		}
		if w.next > w.checkAt {
			if w.checkAt = w.next + min(stepsPerCheck, w.to-w.next); w.crew.Stopped() {
				return false
			}
		}
		childList := w.lists.Of(child)
		childRead := w.skipVisited(childList, 0)
		// After a leaf the search stays where it is.
		if childRead < len(childList) || rode {
			if read < len(list) {
				// The list's first entry is spent, so it can hold the place to resume at.
				list[0] = uint32(read)
				w.open.Add(at - w.from)
				w.opens++
				w.fetched = max(w.fetched, at-min(at, recent))
			}
			at, v, list, read = childAt, child, childList, childRead
		} else {
			read = w.readOn(at, list, read)
		}
		for read == len(list) {
			if at = w.lastOpen(at); at == noVertex {
				return true
			}
			v = w.trees.Order[at]
			list = w.lists.Of(v)
			read = w.readOn(at, list, w.placeIn(list, v))
		}
	}
}

func (w *Walker) skipVisited(list []uint32, read int) int {
	for visited, base := w.visited, w.from; read < len(list) && visited.Has(list[read]-base); {
		read++
	}
	return read
}

// lastOpen closes and returns the lowest open ancestor of a position, or noVertex.
func (w *Walker) lastOpen(at uint32) uint32 {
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

// placeIn returns how much of an open vertex's list has been read.
func (w *Walker) placeIn(list []uint32, v uint32) int {
	if w.rails.leave(v, list) {
		return 0
	}
	return int(list[0])
}

// readOn returns the index of the next unvisited entry in the list of a position that
// the search has come back to.
func (w *Walker) readOn(at uint32, list []uint32, read int) int {
	if len(list)-read > longList && !w.lists.local && (at != w.hub || read >= w.hubUpTo) {
		w.hub = at
		read, w.hubUpTo = w.fetchChildren(list, read)
	}
	return w.skipVisited(list, read)
}
