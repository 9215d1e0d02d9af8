package klev

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The window is the top of each tree T_C, where the paper's rule holds exactly:
// Maintain-DFS with monotonic fall (Baswana and Khan). It works on a tree of nodes.
// A node is a vertex of the window or, at the bottom, all that hangs below one edge
// of it. A back edge goes into H_C. A cross edge reroots the subtree of its higher
// end under the other, so that no vertex ever rises. What is pushed down to the bottom
// sinks: it leaves the window for good, and will be regrown.

// window is the ordered step of a later scan. Its arrays are by position.
type window struct {
	// bottom is the level of the deep trees' roots. Levels are counted so that it is the
	// same in every tree, however many levels its window has.
	bottom uint32
	status []status
	// parent is that in T_C. A merged node has the node that it is now part of.
	parent []uint32
	// level, like h.head, is for vertices in the window. When one sinks, those two
	// cells become its anchor and its set.
	level []uint32
	end   []uint32  // frozen
	nodes sift.Runs // frozen: each node as it was planted
	h     edgeLists

	sifter *sift.Later
	sample *sample

	pending []pendingList // Maintain-DFS's pool
	path    []pathStep    // at most 2k steps; reused
	// joinsComponents says that an edge joined two components. The scan goes on, so that a source
	// that has changed can say so.
	joinsComponents bool
}

// pendingList holds edges of upper that a reversal may have made cross edges.
type pendingList struct{ upper, list uint32 }

// pathStep is a vertex on the way down, with what is left to do of its list, and
// the part that waits until all below it is done.
type pathStep struct{ vertex, list, waiting uint32 }

// rule is a later pass, over the positions from `from` on.
func (w *window) rule(from uint32) driver.Rule {
	rule := laterRule(w.sifter, w.sample, w.insert, func() error { return w.h.err })
	rule.Kind, rule.Cost, rule.Merge = laterKind, w.sifter.Cost, w.merge
	rule.Freeze = func(out *wire.Encoder) { w.freeze(out, from) }
	return rule
}

// laterRule is what the leader and a task have in common. The workers deal with nearly all
// the edges. The ordered step copies the sample, and decides on those that they flag.
func laterRule(s *sift.Later, m *sample, decide func(Edge), failure func() error) driver.Rule {
	return driver.Rule{
		Skip: s.Roles.AllZero,
		Sift: func(batch []Edge) []Edge { return s.Sift(batch, m.sampler.Load()) },
		Take: func(batch []Edge) error {
			m.take(batch, s.Sets, decide)
			return failure()
		},
	}
}

// insert makes e a tree edge or a back edge of the window, or an edge within a node.
func (w *window) insert(e Edge) {
	if w.isChild(e.V, e.U) || w.isChild(e.U, e.V) || !w.h.hasRoom(w.status) {
		return
	}
	w.place(e.U, e.V)
	for len(w.pending) > 0 {
		if top := &w.pending[len(w.pending)-1]; top.list == noCell {
			w.pending = w.pending[:len(w.pending)-1]
		} else {
			w.place(top.upper, w.h.pop(&top.list))
		}
	}
}

// isChild reports whether p is a node directly under parent.
func (w *window) isChild(p, parent uint32) bool {
	return w.nodes.Starts.Has(p) && w.parent[p] == parent && w.status[p]&merged == 0
}

func (w *window) nodeOf(p uint32) uint32 {
	node := w.nodes.StartOf(p)
	for w.status[node]&merged != 0 {
		next := w.parent[node]
		if w.status[next]&merged != 0 {
			w.parent[node] = w.parent[next]
		}
		node = w.parent[node]
	}
	return node
}

func (w *window) levelOf(node uint32) uint32 {
	if w.status[node]&inWindow == 0 {
		return w.bottom
	}
	return w.level[node]
}

func (w *window) place(x, y uint32) {
	xNode, yNode := w.nodeOf(x), w.nodeOf(y)
	if xNode == yNode {
		w.keepWithin(x, y)
		return
	}
	// y is to be the end that moves, if one must: the higher, or else the lighter,
	// which was planted later.
	xLevel, yLevel := w.levelOf(xNode), w.levelOf(yNode)
	if xLevel < yLevel || xLevel == yLevel && yNode < xNode {
		x, y, xNode, yNode, xLevel, yLevel = y, x, yNode, xNode, yLevel, xLevel
	}
	if w.standsBelow(xNode, yNode) {
		w.h.store(y, x)
		return
	}
	above := xNode
	for level := xLevel; level > yLevel && w.status[above]&isRoot == 0; level-- {
		above = w.parent[above]
	}
	if above == yNode {
		w.h.store(y, x)
		return
	}
	top := yNode // rises to just under the common ancestor
	for ; ; above, top = w.parent[above], w.parent[top] {
		if (w.status[above]|w.status[top])&isRoot != 0 {
			w.joinsComponents = true
			return
		}
		if w.parent[above] == w.parent[top] {
			break
		}
	}
	if xLevel < w.bottom {
		w.reversePath(y, top, x)
		w.relevel(y, xLevel+1)
		return
	}
	// The edge above top is in H_C already, so its cell is free.
	w.sink(top)
	w.status[top], w.parent[top] = w.status[top]|merged, xNode
	w.keepWithin(x, y)
}

// standsBelow spares the climb when neither node has moved in this pass. Without it
// the time for an edge grows with k, and a clique takes thrice as long at k = 300.
func (w *window) standsBelow(node, ancestor uint32) bool {
	return (w.status[node]|w.status[ancestor])&(moved|fallen) == 0 && ancestor <= node && node < w.end[ancestor]
}

// keepWithin deals with an edge within a node at the bottom, which is no edge of a
// planted deep tree, nor a back edge of one.
func (w *window) keepWithin(x, y uint32) {
	if w.status[y]&onSpine != 0 {
		x, y = y, x
	}
	e := sift.Plain(Edge{U: x, V: y})
	switch {
	case w.status[x]&onSpine != 0 && w.status[w.nodes.StartOf(x)]&fallen == 0:
		w.sifter.OfferAnchor(y, x)
	case w.sifter.Sets.Union(x, y):
		w.sample.addLink(e)
	default:
		w.sample.offer(e)
	}
}

// reversePath reroots the subtree of top at bottom and hangs it from parent. The
// back edges of the path's vertices go to the pool.
func (w *window) reversePath(bottom, top, parent uint32) {
	h := &w.h
	for p := bottom; ; {
		list, pool := h.head[p], uint32(noCell)
		for h.head[p] = noCell; list != noCell; {
			switch lower := h.pop(&list); {
			case lower == parent:
			case w.isChild(lower, p):
				h.push(&h.head[p], lower)
			default:
				h.push(&pool, lower)
			}
		}
		w.pending = append(w.pending, pendingList{p, pool})
		h.store(parent, p)
		next := w.parent[p]
		w.parent[p] = parent
		if p == top {
			return
		}
		parent, p = p, next
	}
}

// relevel moves the window vertex top down to level, with all that is under it.
func (w *window) relevel(top, level uint32) {
	enter := func(p uint32) {
		if depth := level + uint32(len(w.path)); depth == w.bottom {
			w.sink(p)
		} else {
			w.status[p], w.level[p] = w.status[p]|moved, depth
			w.path = append(w.path, pathStep{vertex: p, list: w.h.head[p]})
		}
	}
	for enter(top); len(w.path) > 0; {
		step := &w.path[len(w.path)-1]
		if step.list == noCell {
			w.path = w.path[:len(w.path)-1]
			continue
		}
		entry := w.h.at(step.list)
		step.list = entry.V
		// A child that is listed twice has its new level the second time.
		if w.isChild(entry.U, step.vertex) && w.levelOf(entry.U) <= w.level[step.vertex] {
			enter(entry.U)
		}
	}
}

// sink makes one fallen node of top and all that is under it. The edges that leave
// H_C become links, or are offered to the sample.
func (w *window) sink(top uint32) {
	outer := len(w.path) // the steps of a relevel that is under way
	enter := func(p uint32) {
		if w.status[p]&inWindow != 0 {
			w.path = append(w.path, pathStep{vertex: p, list: w.h.head[p]})
			// The atomic swap publishes this to the workers before any join points here.
			atomic.SwapUint32(&w.sifter.Sets[p], p)
			w.sifter.Anchors[p] = none
		}
		w.status[p] = w.status[p]&^(inWindow|moved) | fallen
	}
	for enter(top); len(w.path) > outer; {
		step := &w.path[len(w.path)-1]
		p := step.vertex
		switch {
		case step.list != noCell:
			lower := w.h.pop(&step.list)
			if !w.isChild(lower, p) {
				w.h.push(&step.waiting, lower) // it may not have sunk yet
				continue
			}
			enter(lower)
			w.status[lower], w.parent[lower] = w.status[lower]|merged, top
			w.keepWithin(p, lower)
		case step.waiting != noCell:
			w.keepWithin(p, w.h.pop(&step.waiting))
		default:
			w.path = w.path[:len(w.path)-1]
		}
	}
}
