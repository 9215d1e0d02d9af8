package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// This is Tarjan's algorithm, in the form of Pearce (Information Processing Letters, 2016)
// that needs one number per vertex, and without recursion. Components are completed after
// all their successors, so the same search gives them their levels.
//
// The search keeps its state in the nodes, so that an arc costs one cache miss. While a
// vertex has no set, its level is the lowest index that it is known to reach, or 0 if it
// has not been visited.

var unvisited = node{none, 0}

// A frame of the stack holds a vertex, its index, and how many of its arcs are done.
const (
	frameVertex = iota
	frameIndex
	frameDone
	frameWords
)

type tarjan struct {
	graph *lists
	nodes []node
	// What these hold for the members of a component is merged into its leader's. lossy
	// also spreads to all that reach it.
	floor, highest []uint32
	lossy          bitset.Set

	// merged is a vertex of the first component that has more than one, or none.
	merged uint32

	// The frames grow from the start of stack, and from its end grow the vertices that
	// have been left and have no set yet.
	stack        []uint32
	top, waiting int
	visited      uint32
}

// run gives a set and a level to every unvisited vertex. It needs frameWords spare words
// for each.
func (t *tarjan) run(ctx context.Context) error {
	t.stack, t.merged = t.graph.spare(), none
	t.waiting = len(t.stack)
	steps := 0
	for root := range t.nodes {
		if t.nodes[root] != unvisited {
			continue
		}
		for t.enter(uint32(root)); t.top > 0; {
			if steps++; steps%cancelEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			frame := (*[frameWords]uint32)(t.stack[t.top-frameWords:])
			if next := t.advance(frame); next != none {
				t.enter(next)
			} else {
				t.leave(frame[frameVertex], frame[frameIndex])
			}
		}
	}
	return nil
}

func (t *tarjan) enter(v uint32) {
	t.visited++
	t.nodes[v], t.highest[v] = node{none, t.visited}, none
	*(*[frameWords]uint32)(t.stack[t.top:]) = [...]uint32{frameVertex: v, frameIndex: t.visited, frameDone: 0}
	t.top += frameWords
}

// advance follows the arcs of a frame up to one with an unvisited head, which it returns.
// That arc is followed again on the way back.
func (t *tarjan) advance(frame *[frameWords]uint32) (next uint32) {
	v, nodes := frame[frameVertex], t.nodes
	low, highest, lossy := nodes[v].level, t.highest[v], t.lossy.Has(v)
	level := t.levelAbove(highest)
	next = none
	for i, head := range t.graph.of(v)[frame[frameDone]:] {
		to := nodes[head]
		if to == unvisited {
			frame[frameDone] += uint32(i)
			next = head
			break
		}
		if to.set == none {
			low = min(low, to.level)
			continue
		}
		if to.level >= level {
			level, highest = to.level+1, to.set
		}
		lossy = lossy || t.lossy.Has(to.set)
	}
	nodes[v], t.highest[v] = node{none, low}, highest
	if lossy {
		t.lossy.Add(v)
	}
	return next
}

func (t *tarjan) levelAbove(successor uint32) uint32 {
	if successor == none {
		return 0
	}
	return t.nodes[successor].level + 1
}

// leave pops v, and completes its component if it reaches nothing earlier.
func (t *tarjan) leave(v, index uint32) {
	t.top -= frameWords
	if t.nodes[v].level < index {
		t.waiting--
		t.stack[t.waiting] = v
		return
	}
	level, first := t.levelAbove(t.highest[v]), t.waiting
	for ; t.waiting < len(t.stack) && t.nodes[t.stack[t.waiting]].level >= index; t.waiting++ {
		member := t.stack[t.waiting]
		if above := t.levelAbove(t.highest[member]); above > level {
			level, t.highest[v] = above, t.highest[member]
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
	for _, member := range t.stack[first:t.waiting] {
		t.nodes[member] = t.nodes[v]
	}
}
