package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// After the first pass, each component of what is outside the trunk is a blob.
// Unlike later ones these are not numbered, so one search finds them as it goes. All
// it needs is the right vertex to start each at: the one with the lowest edge to
// the trunk, or without such an edge the chosen root or the least vertex.

// firstRegrower is the phase firstRegrow. Its arrays are by vertex.
type firstRegrower struct {
	regrower
	root    uint32
	trunk   *trunk
	sets    sift.Sets // until the lists are built
	anchors []uint32  // its memory takes the rails, once the roots are known
	// degree is nil unless the workers may have dropped edges of the giant set, unmarked.
	degree []uint32
	roots  bitset.Set
	weight []sift.Weight
	dirty  bitset.Set
}

// run lists the trees after the trunk. It reports whether no edge was lost, and if
// one was, sets DirtyBit in the weights.
func (r firstRegrower) run(sample *sample) (complete bool, err error) {
	sampledUnderTrunk := r.trunk.length > 0 && r.trunk.tip == none
	if sampledUnderTrunk {
		r.markRoots()
	}
	if sample.links > 0 {
		if _, err := crew.Keep(r.crew, sample.edges, unflag); err != nil {
			return false, err
		}
	}
	graph, err := r.build(len(sample.edges), 0)
	if err != nil {
		return false, err
	}
	n := uint32(len(r.trees.Order))
	if err := r.markLosers(graph); err != nil {
		return false, err
	}
	if err := r.trunk.list(r.trees); err != nil {
		return false, err
	}
	// The search is one thread, and should not be the first to touch its pages.
	if err := touch(r.crew, r.trees.Order[r.trunk.length:], r.trees.Parent[r.trunk.length:]); err != nil {
		return false, err
	}
	walker := memdfs.NewWalker(r.crew, graph, r.trees, 0, n, r.trunk.length)
	walker.Skip(r.trees.Order[:r.trunk.length])
	switch {
	case sampledUnderTrunk:
		for v := range r.roots.All() {
			if !walker.Grow(v, r.anchors[v]-1) {
				break
			}
		}
	case r.trunk.length > 0:
		r.growByAnchor(walker)
	default:
		walker.LayRails(r.anchors)
	}
	ok := r.trunk.length > 0 || walker.Grow(r.root, 0)
	for v := uint32(0); v < n && ok; v++ {
		ok = walker.Visited(v) || walker.Grow(v, walker.Next())
	}
	if err := r.crew.Err(); err != nil {
		return false, err
	}
	if !slices.ContainsFunc(r.dirty, func(word uint64) bool { return word != 0 }) {
		return true, nil
	}
	return false, r.crew.Sweep(0, n, func(from, to uint32) {
		for v := from; v < to; v++ {
			r.weight[v] |= sift.DirtyBit * sift.Weight(crew.Bit(r.dirty.Has(v)))
		}
	})
}

// markLosers makes dirty each vertex whose list is shorter than its degree.
func (r firstRegrower) markLosers(graph *memdfs.Lists) error {
	return r.crew.Sweep(0, uint32(len(r.degree)), func(from, to uint32) {
		for v := from; v < to; v++ {
			r.dirty[v/64] |= uint64(crew.Bit(graph.Degree(v) < int(r.degree[v]))) << (v % 64)
		}
	})
}

// unflag makes the links plain edges.
func unflag(edges []Edge) int {
	for i, e := range edges {
		edges[i] = sift.Plain(e)
	}
	return len(edges)
}

// markRoots marks, in each set that touches the trunk, the vertex with the lowest anchor.
func (r firstRegrower) markRoots() {
	best := r.room.Scratch // by representative
	for v := range uint32(len(r.sets)) {
		if rep := r.sets.Find(v); rep == v || r.anchors[v] > r.anchors[best[rep]] {
			best[rep] = v
		}
	}
	for v, rep := range r.sets {
		if rep == uint32(v) && r.anchors[best[v]] > 0 && r.trunk.sifter.Roles.Of(rep) == sift.OnSide {
			r.roots.Add(best[v])
		}
	}
}

// growByAnchor tries the vertices from the lowest anchor up, which enters each blob at the
// right one without any sets, and lists the trees in preorder too. It takes the room
// of the links, of which a trunk that is still growing has none.
func (r firstRegrower) growByAnchor(walker *memdfs.Walker) {
	n, length := uint32(len(r.anchors)), r.trunk.length
	next, sorted := r.trunk.idle[:length+1], r.trunk.idle[n:] // next is by the distance from the trunk's end
	hanging := func(visit func(v, distance uint32)) {
		for v, anchor := range r.anchors {
			if anchor > 0 && !walker.Visited(uint32(v)) {
				visit(uint32(v), length-anchor)
			}
		}
	}
	clear(next)
	hanging(func(_, distance uint32) { next[distance+1]++ })
	for i := range length {
		next[i+1] += next[i]
	}
	sorted = sorted[:next[length]]
	hanging(func(v, distance uint32) {
		sorted[next[distance]] = v
		next[distance]++
	})
	// Now next has the end of each distance's vertices, and the anchors are not needed.
	walker.LayRails(r.anchors)
	var distance uint32
	for i, v := range sorted {
		for next[distance] <= uint32(i) {
			distance++
		}
		if !walker.Visited(v) && !walker.Grow(v, length-1-distance) {
			return
		}
	}
}
