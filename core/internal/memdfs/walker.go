package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A plain depth-first search waits for two cache misses a step, the offset and
// then the list, and for the same two on the way back. This one guesses where a
// list is while it waits for the offset, and fetches lists in batches on the way
// back. It writes its trees in sequence, by position in preorder, since a write
// by vertex would be one more miss.

// Trees is where a search writes. Each slice has n cells.
type Trees struct {
	// Order takes the vertices in preorder, and Parent the position in Order of
	// each one's parent.
	Order, Parent []uint32
	// Stack is scratch.
	Stack []uint32
}

// Walker is an iterative depth-first search of the vertices in a range, which no
// edge may leave. It writes only the cells of Trees in the same range, so walkers
// of different ranges can work side by side. It spoils the lists that it reads.
type Walker struct {
	lists    *Lists
	crew     crew.Crew
	trees    Trees
	from, to uint32
	visited  bitset.Set // counted from `from`
	next     uint32     // the position of the next vertex
	shrunk   bool
}

const (
	// stepsPerCheck is how many vertices are visited between looks at the context.
	stepsPerCheck = 1 << 16
	// retreatBatch is how many lists are fetched together on the way back.
	retreatBatch = 32
	// shrinkRatio is the stack's height per unvisited vertex from which dropClosed pays.
	shrinkRatio = 16
	// nearby ids have their lists in cache or on the way, in a graph with local structure.
	nearby = 1 << 12
)

// NewWalker returns a walker of the vertices in [from, to). Its first tree starts
// at the position next.
func NewWalker(c crew.Crew, lists *Lists, trees Trees, from, to, next uint32) *Walker {
	return &Walker{lists: lists, crew: c, trees: trees, from: from, to: to, next: next, visited: bitset.New(to - from)}
}

// Release gives back the walker's own memory.
func (w *Walker) Release() { bigmem.Release(w.visited) }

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

// Grow adds the tree of root, under the given position. A root of the forest is
// under its own. Grow reports false, and leaves the tree unfinished, if the crew
// was called off.
func (w *Walker) Grow(root, under uint32) bool {
	first, entries, visited, base := &w.lists.first, w.lists.entries, w.visited, w.from
	order, parent, stack := w.trees.Order, w.trees.Parent, w.trees.Stack[w.from:w.to]
	v, at, free := root, w.next, w.next+1
	visited.Add(v - base)
	order[at], parent[at] = v, under
	list, read := entries[first.at(v):first.at(v+1)], 0
	height, fetched := 0, 0 // the lists of stack[fetched:height] are in cache
	for {
		for read < len(list) && visited.Has(list[read]-base) {
			read++
		}
		if read == len(list) {
			if height == 0 {
				start := w.next
				w.next = free
				return start/stepsPerCheck == free/stepsPerCheck || !w.crew.Stopped()
			}
			if height > len(stack)/64 && height > shrinkRatio*int(w.to-free) && !w.shrunk {
				height = w.dropClosed(stack[:height])
				fetched = height
				continue
			}
			if height--; height < fetched {
				fetched = max(0, height-retreatBatch)
				w.fetchLists(stack[fetched:height])
			}
			at = stack[height]
			v = order[at]
			list = entries[first.at(v):first.at(v+1)]
			read = int(list[0])
			continue
		}
		child := list[read]
		if child-v+nearby > 2*nearby {
			w.lists.Guess(child)
		}
		if read++; read < len(list) {
			// The list's first entry is spent, so it can hold the place to resume at.
			list[0] = uint32(read)
			stack[height] = at
			height++
			fetched = max(fetched, height-4*retreatBatch)
		}
		visited.Add(child - base)
		order[free], parent[free] = child, at
		v, at, free = child, free, free+1
		if free%stepsPerCheck == 0 && w.crew.Stopped() {
			return false
		}
		list, read = entries[first.at(v):first.at(v+1)], 0
	}
}

// dropClosed removes the vertices without an unvisited neighbour from the stack,
// and returns its new height. It reads the lists of the few that are unvisited,
// where the retreat would read those of all that are not.
func (w *Walker) dropClosed(stack []uint32) int {
	w.shrunk = true
	open := bitset.New(w.to - w.from)
	defer bigmem.Release(open)
	for v := w.from; v < w.to; v++ {
		if !w.Visited(v) {
			for _, neighbour := range w.lists.Of(v) {
				open.Add(neighbour - w.from)
			}
		}
	}
	height := 0
	for _, at := range stack {
		stack[height] = at
		height += crew.Bit(open.Has(w.trees.Order[at] - w.from))
	}
	return height
}

func (w *Walker) fetchLists(positions []uint32) {
	first, entries := &w.lists.first, w.lists.entries
	for _, at := range positions {
		v := w.trees.Order[at]
		crew.Fetch(&entries[first.at(v)])
		crew.Fetch(&entries[first.at(v+1)-1])
	}
}

// Guess fetches where v's list would be if the lists near it were equally long.
func (g *Lists) Guess(v uint32) {
	from, to := g.landmarks[v/landmarkSpacing], g.landmarks[v/landmarkSpacing+1]
	prefetch(g.entries, int(from+(to-from)*int64(v%landmarkSpacing)/landmarkSpacing))
}

// Fetch brings the lists of some vertices into the cache, all at once.
func (g *Lists) Fetch(vertices []uint32) {
	for _, v := range vertices {
		crew.Fetch(&g.first.low[v])
	}
	for _, v := range vertices {
		if start := g.first.at(v); start < len(g.entries) {
			crew.Fetch(&g.entries[start])
		}
	}
}
