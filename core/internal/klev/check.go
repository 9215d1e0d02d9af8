//go:build sdfs_check

package klev

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// The verifier says that a forest is wrong, but not which phase made it so. Under
// the build tag sdfs_check, each phase's invariants are asserted as it ends. The
// checks are slow and allocate freely, so large graphs go without.

const maxChecked = 2000 // vertices

func assert(holds bool, what string, at uint32) {
	if !holds {
		panic(fmt.Sprintf("broken invariant at %d: %s", at, what))
	}
}

// spoil overwrites arrays that the coming phase must not read, with a number that
// is no vertex, no position and not none.
func spoil(arrays ...[]uint32) {
	for _, array := range arrays {
		for i := range array {
			array[i] = 0xDEADBEEF
		}
	}
}

// checkEntry runs as the engine enters a phase.
func (e *engine) checkEntry() {
	w, m := e.space, e.sample
	if w.n > maxChecked {
		return
	}
	assert(m.peak <= uint64(w.k)*uint64(w.n), "more than k·n edges were stored", 0)
	switch e.phase {
	case planting:
		checkParentsFirst(w.parent)
		spoil(w.rep, w.room, bigmem.View[uint32](w.marks))
		if !e.numbered {
			spoil(w.position)
		}
	case laterScan:
		checkPermutation(w.position)
		checkParentsFirst(w.parent)
		e.checkPlanted()
		e.checkWindow()
		spoil(bigmem.View[uint32](w.arena()[:len(w.arena())-m.reserved]), w.level[:e.finals], w.rep[:e.finals], w.end()[:e.finals])
	case falling:
		assert(len(m.edges)+m.reserved <= len(w.arena()), "the sample has run into H_C", 0)
		e.checkWindow()
	case regrowing:
		checkPermutation(w.position)
		checkParentsFirst(w.parent[:e.finals])
		spoil(w.rep, w.level, w.room[2*len(m.edges):], bigmem.View[uint32](w.marks))
	case finishing:
		checkParentsFirst(w.parent)
		spoil(w.rep, w.room)
		if e.numbered {
			spoil(w.level)
		} else {
			spoil(w.position)
		}
	}
}

func checkPermutation(position []uint32) {
	taken := make([]bool, len(position))
	for v, p := range position {
		assert(!taken[p], "two vertices have one position", uint32(v))
		taken[p] = true
	}
}

func checkParentsFirst(parent []uint32) {
	for p, up := range parent {
		assert(up <= uint32(p), "a parent comes after its child", uint32(p))
	}
}

// checkPlanted holds the trees to being in preorder, and the roles to the trees.
func (e *engine) checkPlanted() {
	w, end := e.space, e.space.end()
	for p := e.finals; p < w.n; p++ {
		up, isHead := w.parent[p], w.paths.Starts.Has(p)
		if w.status[p]&isRoot != 0 {
			assert(up == p || up < e.finals, "a root's parent is not final", p)
			continue
		}
		assert(p < end[p] && end[p] <= end[up], "a subtree is not within its parent's", p)
		assert(isHead == (up != p-1 || w.status[up]&inWindow != 0), "a heavy path starts in the wrong place", p)
		assert(w.status[p]&onSpine == 0 || up == p-1, "the spine is not a first path", p)
	}
	for v, p := range w.position {
		role := w.roles.Of(uint32(v))
		assert((role == sift.Ignored) == (p < e.finals || w.status[p]&isRoot != 0), "a role is wrongly final", p)
		assert((role == sift.OnSpine) == (w.status[p]&onSpine != 0), "a role is wrongly on the spine", p)
	}
}

// checkWindow holds the window to exact levels, and H_C to back edges.
func (e *engine) checkWindow() {
	w := e.window
	var cells uint32
	for p := e.finals; int(p) < len(w.status); p++ {
		if !w.nodes.Starts.Has(p) || w.status[p]&(isRoot|merged) != 0 {
			continue
		}
		up := w.parent[p]
		assert(w.status[up]&inWindow != 0 && w.levelOf(p) == w.level[up]+1, "a node is not one level under its parent", p)
		if w.status[p]&inWindow == 0 {
			continue
		}
		for cell := w.h.head[p]; cell != noCell; cell = w.h.at(cell).V {
			above := w.nodes.StartOf(w.h.at(cell).U)
			for above != p && w.status[above]&isRoot == 0 {
				above = w.parent[above]
			}
			assert(above == p, "an edge of H_C is no back edge", p)
			cells++
		}
	}
	assert(w.h.err == nil, "H_C is full", cells)
	assert(cells == w.h.live, "H_C has lost cells", cells)
}

// checkFalls holds each blob to having its known standing neighbours on one path to
// the root, and each stored edge to being within a blob, or a back edge once the
// blobs hang from those paths.
func (e *engine) checkFalls() {
	if e.space.n > maxChecked {
		return
	}
	e.checkWindow()
	w := e.window
	sets := unionfind.Sets(append([]uint32(nil), w.sifter.Sets...))
	stands := func(p uint32) bool { return w.status[p]&fallen == 0 }
	onOnePath := func(a, b uint32) bool {
		for _, ends := range [][2]uint32{{a, b}, {b, a}} {
			for p := ends[0]; ; p = w.parent[p] {
				if p == ends[1] {
					return true
				}
				if w.status[p]&isRoot != 0 {
					break
				}
			}
		}
		return false
	}
	neighbours := make([][]uint32, len(w.status))
	check := func(a, b uint32) {
		if stands(b) {
			a, b = b, a
		}
		switch {
		case stands(b):
			assert(onOnePath(a, b), "a cross edge joins two standing vertices", a)
		case !stands(a):
			assert(sets.Find(a) == sets.Find(b), "an edge joins two blobs", a)
		default:
			blob := sets.Find(b)
			for _, other := range neighbours[blob][max(0, len(neighbours[blob])-4):] {
				assert(onOnePath(a, other), "a blob's standing neighbours are not on one path", b)
			}
			neighbours[blob] = append(neighbours[blob], a)
		}
	}
	for p := e.finals; int(p) < len(w.status); p++ {
		if w.status[p]&(isRoot|merged) == 0 {
			assert(!stands(p) || stands(w.parent[p]), "a vertex stands under a fallen one", p)
			check(p, w.parent[p])
		}
		if anchor := w.sifter.Anchors[p]; w.status[p]&inWindow == 0 && anchor != none {
			assert(!stands(p), "a vertex with an anchor stands", p)
			check(p, anchor)
		}
	}
	for _, edge := range e.sample.edges {
		check(edge.U, edge.V)
	}
}
