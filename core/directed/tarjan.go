package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// This is Tarjan's algorithm, in the form of Pearce (Information Processing Letters, 2016)
// that needs one number per vertex, and without recursion. Components are completed after
// all their successors, so the same search gives them their levels.
//
// The search keeps its state in the nodes, so that an arc costs one cache miss. While a
// vertex has no set, its level is the lowest index that it is known to reach, or 0 if it
// has not been visited.
//
// A depth-first search cannot know where it goes next, and so waits for each miss. But if its roots
// come by their old levels, most of their heads are done, and it goes from one root to the next.

var unvisited = node{none, 0}

type tarjan struct {
	graph *lists
	nodes []node
	// What these hold for the members of a component is merged into its leader's. lossy
	// also spreads to all that reach it.
	floor, critical []uint32
	lossy           bitset.Set

	// merged is a vertex of the first component that has more than one, or none.
	merged uint32

	// The stack holds, by depth, a vertex and how many of its arcs are done. From the end of path
	// grow the vertices that have been left and have no set yet.
	path, done     []uint32
	depth, waiting int
	visited        uint32
	// lowered holds the vertices that are known to reach an earlier one.
	lowered bitset.Set
}

// lookaheadVertices is how many roots ahead the search fetches what it will need.
const lookaheadVertices = 128

// run gives a set and a level to the roots and all that they reach. The caller provides the stack.
func (t *tarjan) run(ctx context.Context, roots []uint32) error {
	t.depth, t.waiting, t.merged = -1, len(t.path), none
	steps := 0
	for i, root := range roots {
		if ahead := i + lookaheadVertices; i%fetchedVertices == 0 && ahead+fetchedVertices <= len(roots) {
			t.fetch(roots[ahead:][:fetchedVertices])
		}
		if t.nodes[root] != unvisited {
			continue
		}
		for t.enter(root); t.depth >= 0; {
			if steps++; steps%cancelEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if next := t.advance(); next != none {
				t.enter(next)
			} else {
				t.leave()
			}
		}
	}
	return nil
}

func (t *tarjan) fetch(vertices []uint32) {
	prefetch.Of(t.nodes).At(vertices)
	prefetch.Of(t.floor).At(vertices)
	prefetch.Of(t.critical).At(vertices)
	t.graph.fetch(vertices)
}

func (t *tarjan) enter(v uint32) {
	t.visited++
	t.depth++
	t.nodes[v], t.critical[v] = node{none, t.visited}, none
	t.path[t.depth], t.done[t.depth] = v, 0
	// The roots have been fetched, but where the search goes from them is not known sooner.
	if t.depth > 0 {
		prefetch.Of(t.nodes).At(t.graph.of(v))
		prefetch.Of(t.graph.first).At(t.graph.of(v))
		prefetch.Of(t.floor).At(t.path[t.depth:][:1])
	}
}

// advance follows the arcs of the top vertex up to one with an unvisited head, which it
// returns. That arc is followed again on the way back.
func (t *tarjan) advance() (next uint32) {
	v, nodes, isLossy := t.path[t.depth], t.nodes, t.lossy
	low, highest, lossy := nodes[v].level, uint64(0), uint64(0)
	next = none
	for i, head := range t.graph.of(v)[t.done[t.depth]:] {
		to := nodes[head]
		if to.set != none {
			highest = max(highest, to.height())
			lossy |= isLossy[to.set/64] >> (to.set % 64)
			continue
		}
		if to == unvisited {
			t.done[t.depth] += uint32(i)
			next = head
			break
		}
		low = min(low, to.level)
	}
	if low < nodes[v].level {
		nodes[v].level = low
		t.lowered.Add(v)
	}
	if highest != 0 && uint32(highest>>32) >= t.levelAbove(t.critical[v]) {
		t.critical[v] = uint32(highest) - 1
	}
	if lossy&1 != 0 {
		isLossy.Add(v)
	}
	return next
}

func (t *tarjan) levelAbove(successor uint32) uint32 {
	if successor == none {
		return 0
	}
	return t.nodes[successor].level + 1
}

// leave pops a vertex, and completes its component if it reaches nothing earlier.
func (t *tarjan) leave() {
	v := t.path[t.depth]
	index := t.nodes[v].level
	t.depth--
	if t.lowered.Has(v) {
		t.waiting--
		t.path[t.waiting] = v
		return
	}
	level, first := t.levelAbove(t.critical[v]), t.waiting
	for ; t.waiting < len(t.path) && t.nodes[t.path[t.waiting]].level >= index; t.waiting++ {
		member := t.path[t.waiting]
		if above := t.levelAbove(t.critical[member]); above > level {
			level, t.critical[v] = above, t.critical[member]
		}
		t.floor[v] = max(t.floor[v], t.floor[member])
		if t.lossy.Has(member) {
			t.lossy.Add(v)
		}
		if t.merged == none {
			t.merged = v
		}
	}
	t.nodes[v] = node{v, max(level, t.floor[v])}
	for _, member := range t.path[first:t.waiting] {
		t.nodes[member] = t.nodes[v]
	}
}
