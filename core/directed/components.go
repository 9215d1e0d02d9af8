package directed

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/strong"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Components describes how a directed graph hangs together. All but Cycle depends on the
// graph alone.
type Components struct {
	// Weak[v] numbers the weak component of v. Components are numbered from 0 in the
	// order of their lowest vertices.
	Weak []uint32
	// Strong[v] numbers the strong component of v, from 0, in a topological order: no arc
	// leads to a lower number. The order is by falling level, then by lowest vertex.
	Strong []uint32
	// Level[v] is the number of arcs on the longest path that starts at the strong
	// component of v, once every strong component is contracted to one vertex.
	Level []uint32
	// Cycle lists the vertices of one cycle, from its lowest: an arc leads from each to
	// the next, and from the last to the first. It is empty if the graph is acyclic.
	Cycle []uint32

	// WeakCount and StrongCount are the numbers of components.
	WeakCount, StrongCount uint32
	// LargestWeak and LargestStrong are the numbers of vertices in the largest.
	LargestWeak, LargestStrong uint32
	// LongestPath is the highest level.
	LongestPath uint32
}

// Analyze finds the components of src. Options.Root plays no part in the result. If it
// fails, the Stats describe the work done until then.
func Analyze(ctx context.Context, src Source, opt core.Options) (*Components, core.Stats, error) {
	r, err := newRounds(src, opt, componentsProblem)
	if err != nil {
		return nil, core.Stats{}, err
	}
	defer r.sample.release()
	c := newCondensation(src.Vertices())
	defer bigmem.ReleaseRecords(c.nodes)
	defer bigmem.Release(c.highest)
	if err := r.solve(ctx, c); err != nil {
		return nil, r.stats(), err
	}
	return c.components(r.sample.memory), r.stats(), nil
}

// components needs 2n words of scratch, and gives the result the arrays that the rounds no
// longer need.
func (c *condensation) components(scratch []uint32) *Components {
	result := &strong.Components{Weak: c.weak, Strong: c.floor, Level: c.critical, Cycle: c.cycle}
	for v, at := range c.nodes {
		result.Strong[v], result.Level[v] = at.set, at.level
	}
	result.Number(scratch)
	return (*Components)(result)
}

// shortestCycle is strong.ShortestCycle in the lists, and needs two spare words per vertex.
func shortestCycle(g *lists, start uint32, inside func(v uint32) bool) []uint32 {
	eachHead := func(tail uint32, visit func(head uint32)) {
		for _, head := range g.of(tail) {
			visit(head)
		}
	}
	n := len(g.first) - 1
	return slices.Clone(strong.ShortestCycle(start, eachHead, inside, g.spare()[:n], g.spare()[n:][:n]))
}
