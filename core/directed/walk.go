package directed

import (
	"cmp"
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// walk is a depth-first search of the lists, without recursion, that goes on from the end of
// the final part of a forest. It is a true search of the whole graph until it first leaves a
// vertex that has lost an arc, so all that it enters before then is final too.
type walk struct {
	graph  *lists
	places []place
	order  []uint32
	lossy  bitset.Set
	// heavyFirst rearranges each list for the next run: the children come first, by falling size.
	heavyFirst bool

	// The stack, by depth: how many arcs of a vertex are done, and how many led to children.
	done, children []uint32

	seen          bitset.Set
	entered, left uint32 // how many vertices have been
	given, finals uint32 // how many were final at the start, and are now
}

// run searches all but the first given vertices of the order, and returns how many are final.
func (w *walk) run(ctx context.Context, root, given uint32) (finals uint32, err error) {
	n := uint32(len(w.order))
	if w.seen == nil {
		w.seen = bitset.New(n)
	}
	clear(w.seen)
	w.entered, w.left, w.given, w.finals = given, 0, given, n
	if given > 0 {
		err = w.resume(ctx)
	}
	for next := uint32(0); err == nil && w.entered < n; root, next = next, next+1 {
		if !w.seen.Has(root) {
			w.enter(root, root, 0)
			err = w.finishTree(ctx, root, 0)
		}
	}
	return w.finals, err
}

// resume finishes the tree of the last final vertex, whose ancestors are the stack.
func (w *walk) resume(ctx context.Context) error {
	for _, v := range w.order[:w.given] {
		w.seen.Add(v)
	}
	tip, depth := w.order[w.given-1], uint32(0)
	for v := tip; w.places[v].parent != v; v = w.places[v].parent {
		depth++
	}
	clear(w.done[:depth+1])
	clear(w.children[:depth+1])
	w.left = w.given - depth - 1
	return w.finishTree(ctx, tip, depth)
}

func (w *walk) enter(v, parent, depth uint32) {
	w.seen.Add(v)
	p := &w.places[v]
	p.entered, p.parent = w.entered, parent
	w.order[w.entered] = v
	w.entered++
	w.done[depth], w.children[depth] = 0, 0
}

// finishTree goes on from v, the top of the stack, until it has left the root.
func (w *walk) finishTree(ctx context.Context, v, depth uint32) error {
	for {
		row, i := w.graph.of(v), w.done[depth]
		for int(i) < len(row) && w.seen.Has(row[i]) {
			i++
		}
		if int(i) < len(row) {
			child, front := row[i], w.children[depth]
			row[i], row[front] = row[front], child
			w.done[depth], w.children[depth] = i+1, front+1
			depth++
			w.enter(child, v, depth)
			if v = child; w.entered%cancelEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			continue
		}
		w.leave(v, row[:w.children[depth]])
		if depth == 0 {
			return nil
		}
		v, depth = w.places[v].parent, depth-1
	}
}

func (w *walk) leave(v uint32, children []uint32) {
	w.places[v].left = w.left
	w.left++
	// The last pass has vouched for those that are left before any vertex is entered.
	if w.entered < w.finals && w.entered > w.given && w.lossy.Has(v) {
		w.finals = w.entered
	}
	if w.heavyFirst && len(children) > 1 {
		slices.SortFunc(children, w.compareSiblings)
	}
}

// compareSiblings puts the larger subtree first, and else keeps the order. Among vertices of
// one depth, the size of a subtree goes with left - entered.
func (w *walk) compareSiblings(a, b uint32) int {
	p, q := &w.places[a], &w.places[b]
	return cmp.Or(cmp.Compare(int64(q.left)-int64(q.entered), int64(p.left)-int64(p.entered)), cmp.Compare(p.entered, q.entered))
}
