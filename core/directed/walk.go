package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A walk is a depth-first search, without recursion, that turns the old forest into the new. At
// each vertex it follows the old tree arcs first, so that the forest changes only where it
// must, and then the lists.
//
// A vertex is *in turn* if old tree arcs alone have led to it. By the time it is left, all that
// came before it in the old postorder has been entered, so none of its arcs can lead ahead but
// those that the pass has found. Its list need not even be read, unless it holds such an arc.
//
// So only a vertex that is out of turn, and has lost an arc, can have an arc that leads ahead
// in the new forest. From where it is left the forest is *in doubt*, up to a vertex in turn that
// came after it before, and that has no ancestor in doubt. Nothing can cross that point in any
// later round. The vertices entered while there is doubt are open, and all others are final.
type walk struct {
	*forest
	lists *lists
	lossy bitset.Set
	// tested says that a pass has tested the old forest. If not, every active vertex
	// is out of turn.
	tested bool

	// The old forest, by position in its preorder.
	vertex, firstChild, nextSibling []uint32

	// The stack holds old positions. Of its first depth entries, the first inTurn are in
	// turn, and the first final are final. top is the new position of the last.
	stack                []uint32
	depth, inTurn, final uint32
	top                  uint32

	entered, left uint32 // how many vertices have been
	// doubtEnd is the least old position that can end the doubt, or 0 if there is none.
	doubtEnd uint32
}

// link lists the children of the old forest in their order. With largestFirst, of the active
// children that are neighbours there, the one with the largest subtree comes first.
func (w *walk) link(largestFirst bool) {
	copy(w.vertex, w.order)
	first, next, size := w.firstChild, w.nextSibling, w.stack
	for p := range first {
		first[p], size[p] = none, 1
	}
	for p := uint32(len(first)) - 1; p != none; p-- {
		parent := w.above[p]
		if parent == none {
			continue
		}
		sibling := first[parent]
		if largestFirst {
			size[p] *= bit(w.active.Has(w.vertex[p]))
			size[parent] += size[p]
			if size[p] > 0 && sibling != none && size[sibling] > size[p] {
				next[p], next[sibling] = next[sibling], p
				continue
			}
		}
		next[p], first[parent] = sibling, p
	}
}

// run rewrites the forest and its stages.
func (w *walk) run(ctx context.Context) error {
	clear(w.seen)
	clear(w.open)
	if w.tested {
		clear(w.active)
	}
	w.entered, w.left, w.doubtEnd, w.top = 0, 0, 0, none
	for root, next := w.root, uint32(0); int(w.entered) < len(w.order); root, next = next, next+1 {
		if w.seen.Has(root) {
			continue
		}
		for w.enter(w.places[root].pre, root, root, true); w.depth > 0; w.step() {
			if w.entered%cancelEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// step enters the next child of the top vertex, or else leaves it.
func (w *walk) step() {
	p := w.stack[w.depth-1]
	v, child, inTurn := w.order[w.top], w.firstChild[p], w.inTurn == w.depth
	for child != none && w.seen.Has(w.vertex[child]) {
		child = w.nextSibling[child]
	}
	if w.firstChild[p] = child; child != none {
		w.firstChild[p] = w.nextSibling[child]
		w.enter(child, w.vertex[child], v, inTurn)
		return
	}
	at := &w.places[v]
	if !inTurn || w.wrongTails.Has(v) {
		// Until a vertex is left, post counts the arcs of its list that are done.
		for i, head := range w.lists.of(v)[at.post:] {
			if !w.seen.Has(head) {
				at.post += uint32(i) + 1
				w.enter(w.places[head].pre, head, v, false)
				return
			}
		}
	}
	if !inTurn && w.lossy.Has(v) {
		w.doubtEnd = max(w.doubtEnd, p+1)
	}
	at.post = w.left
	w.left++
	w.depth--
	w.inTurn, w.final, w.top = min(w.inTurn, w.depth), min(w.final, w.depth), w.above[w.top]
}

// enter pushes v, whose old position is p.
func (w *walk) enter(p, v, parent uint32, inTurn bool) {
	if inTurn = inTurn && (w.tested || !w.active.Has(v)); inTurn {
		w.inTurn++
		if w.final == w.depth && p >= w.doubtEnd {
			w.doubtEnd = 0
		}
	} else {
		w.active.Add(v)
	}
	// What comes soon in the old preorder most likely does in the new.
	if p%fetchedVertices == 0 && int(p)+2*fetchedVertices <= len(w.vertex) {
		soon := w.vertex[p+fetchedVertices:][:fetchedVertices]
		if prefetch.Of(w.places).At(soon); !inTurn {
			w.lists.fetch(soon)
		}
	}
	at := &w.places[v]
	at.pre, at.post, at.parent, at.flags = w.entered, 0, parent, at.flags&isSink
	if w.doubtEnd == 0 {
		at.flags |= isFinal
		w.final++
	} else {
		w.open.Add(v)
		w.active.Add(v)
	}
	w.seen.Add(v)
	w.order[w.entered], w.above[w.entered], w.stack[w.depth] = v, w.top, p
	w.top = w.entered
	w.entered++
	w.depth++
}
