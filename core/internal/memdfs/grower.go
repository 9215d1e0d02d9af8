package memdfs

import (
	"context"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Grower is an iterative in-memory DFS. A plain one waits for two cache misses
// a step, the offset and then the list, and for the same two on the way back.
// This one reads ahead, so that the misses overlap.
type Grower[O Offset] struct {
	Lists[O]
	landmarks            []O
	visited              bitset.Set
	parent, stack, order []uint32
	shrunk               bool
	touched              uint32 // keeps the compiler from dropping the reads ahead
}

const (
	// stepsPerCheck is how many vertices are visited between looks at the context.
	stepsPerCheck = 1 << 20
	// landmarkSpacing makes the landmarks few enough to stay in cache.
	landmarkSpacing = 32
	// retreatBatch is how many lists are fetched together on the way back.
	retreatBatch = 32
	// shrinkRatio is the stack's height per unvisited vertex from which dropClosed pays.
	shrinkRatio = 16
	// nearby ids have their lists in cache or on the way, in a graph with local structure.
	nearby    = 1 << 12
	lineCells = 16
)

// landmarks returns the offset of every landmarkSpacing-th list.
func (g Lists[O]) landmarks() []O {
	n := len(g.first) - 1
	marks := make([]O, n/landmarkSpacing+2)
	for i := range marks {
		marks[i] = g.first[min(n, i*landmarkSpacing)]
	}
	return marks
}

// GrowFrom appends the tree of root to order. It stops early, with an error, if ctx is done.
func (g *Grower[O]) GrowFrom(ctx context.Context, root, rootParent uint32) error {
	first, neighbours, visited, stack := g.first, g.neighbours, g.visited, g.stack
	visited.Add(root)
	g.parent[root] = rootParent
	g.order = append(g.order, root)
	v, start := root, first[root]
	height, fetched := 0, 0 // the lists of stack[fetched:height] are in cache
	for next, end := start, first[v+1]; ; {
		for next < end && visited.Has(neighbours[next]) {
			next++
		}
		if next == end {
			if height > len(g.parent)/64 && height > shrinkRatio*(len(g.parent)-len(g.order)) && !g.shrunk {
				height = g.dropClosed(stack[:height])
				fetched = height
			}
			if height == 0 {
				return nil
			}
			if height--; height < fetched {
				fetched = max(0, height-retreatBatch)
				g.fetchLists(stack[fetched:height])
			}
			v = stack[height]
			start, end = first[v], first[v+1]
			next = start + O(neighbours[start])
			continue
		}
		child := neighbours[next]
		if child-v+nearby > 2*nearby {
			g.guessList(child)
		}
		if next++; next < end {
			// The list's first entry is spent, so it can hold the place to resume at.
			neighbours[start] = uint32(next - start)
			stack[height] = v
			height++
			fetched = max(fetched, height-4*retreatBatch)
		}
		visited.Add(child)
		g.parent[child] = v
		g.order = append(g.order, child)
		if len(g.order)%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		v, start, end = child, first[child], first[child+1]
		next = start
	}
}

// dropClosed removes the vertices without an unvisited neighbour from the stack,
// and returns its new height. It reads the lists of the few that are unvisited,
// where the retreat would read those of all that are not.
func (g *Grower[O]) dropClosed(stack []uint32) int {
	g.shrunk = true
	open := bitset.New(uint32(len(g.parent)))
	defer bigmem.Release(open)
	for v := range uint32(len(g.parent)) {
		if !g.visited.Has(v) {
			for _, w := range g.Of(v) {
				open.Add(w)
			}
		}
	}
	height := 0
	for _, v := range stack {
		stack[height] = v
		height += bit(open.Has(v))
	}
	return height
}

// guessList reads where v's list would be if the lists near it were equally long.
func (g *Grower[O]) guessList(v uint32) {
	from, to := uint64(g.landmarks[v/landmarkSpacing]), uint64(g.landmarks[v/landmarkSpacing+1])
	guess, last := int(from+(to-from)*uint64(v%landmarkSpacing)/landmarkSpacing), len(g.neighbours)-1
	g.touched += g.neighbours[max(0, guess-lineCells)] + g.neighbours[min(last, guess)] +
		g.neighbours[min(last, guess+lineCells)] + g.neighbours[min(last, guess+2*lineCells)]
}

func (g *Grower[O]) fetchLists(vertices []uint32) {
	var touched uint32
	for _, v := range vertices {
		touched += g.neighbours[g.first[v]] + g.neighbours[g.first[v+1]-1]
	}
	g.touched += touched
}

// NewGrower returns a Grower that appends to order, and borrows stack.
func NewGrower[O Offset](graph Lists[O], parent, stack, order []uint32) *Grower[O] {
	return &Grower[O]{Lists: graph, landmarks: graph.landmarks(), visited: bitset.New(uint32(len(parent))), parent: parent, stack: stack, order: order}
}

// Visited reports whether a tree holds v.
func (g *Grower[O]) Visited(v uint32) bool { return g.visited.Has(v) }

// Listed returns the length of order.
func (g *Grower[O]) Listed() int { return len(g.order) }

// Release gives back the Grower's own memory.
func (g *Grower[O]) Release() {
	bigmem.Release(g.visited)
	bigmem.Release(g.landmarks)
}
