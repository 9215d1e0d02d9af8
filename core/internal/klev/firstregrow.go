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
	root  uint32
	trunk *trunk
	sets  sift.Sets // until the lists are built
	reach []uint32  // its memory takes the rails, once the roots are known
	// degree is nil unless the pass may have had a sieve, which marks nobody dirty.
	degree []uint32
	roots  bitset.Set
	weight []sift.Weight
	dirty  bitset.Set
}

// run lists the trees after the trunk. It reports whether no edge was lost, and if
// one was, tags the weights of the dirty vertices.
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
			if !walker.Grow(v, r.reach[v]-1) {
				break
			}
		}
	case r.trunk.length > 0:
		r.growByReach(walker)
	default:
		walker.LayRails(r.reach)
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
			r.weight[v] |= sift.Tag * sift.Weight(crew.Bit(r.dirty.Has(v)))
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

// markRoots marks, in each set that touches the trunk, the vertex of the greatest reach.
func (r firstRegrower) markRoots() {
	best := r.room.Scratch // by leader
	for v := range uint32(len(r.sets)) {
		if leader := r.sets.Find(v); leader == v || r.reach[v] > r.reach[best[leader]] {
			best[leader] = v
		}
	}
	for v, leader := range r.sets {
		if leader == uint32(v) && r.reach[best[v]] > 0 && r.trunk.sifter.Roles.Of(leader) == sift.OnSide {
			r.roots.Add(best[v])
		}
	}
}

// growByReach tries the vertices by descending reach, which enters each blob at the
// right one without any sets, and lists the trees in preorder too. It takes the room
// of the links, of which a trunk that is still growing has none.
func (r firstRegrower) growByReach(walker *memdfs.Walker) {
	n, length := uint32(len(r.reach)), r.trunk.length
	next, sorted := r.trunk.idle[:length+1], r.trunk.idle[n:] // next is by the distance from the trunk's end
	hanging := func(visit func(v, distance uint32)) {
		for v, reach := range r.reach {
			if reach > 0 && !walker.Visited(uint32(v)) {
				visit(uint32(v), length-reach)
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
	// Now next has the end of each distance's vertices, and reach is free.
	walker.LayRails(r.reach)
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
