package directed

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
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

// largest returns how often the most frequent of the numbers occurs, given a cell for each.
func largest(numbers, counts []uint32) uint32 {
	clear(counts)
	for _, number := range numbers {
		counts[number]++
	}
	return slices.Max(counts)
}

// components numbers the sets by a counting sort. It needs 2n words of scratch, and gives
// the result the arrays that the rounds no longer need.
func (c *condensation) components(scratch []uint32) *Components {
	n := len(c.nodes)
	result := &Components{Weak: c.weak, Strong: c.floor, Level: c.critical, Cycle: c.cycle}
	if n == 0 {
		return result
	}
	result.WeakCount = slices.Max(c.weak) + 1
	result.LargestWeak = largest(c.weak, scratch[:result.WeakCount])
	size, next := scratch[:n], scratch[n:][:n] // by leader, and by level
	clear(scratch[:2*n])
	for v, at := range c.nodes {
		result.Level[v], result.Strong[v] = at.level, none
		size[at.set]++
		next[at.level] += bit(at.set == uint32(v))
	}
	result.LargestStrong, result.LongestPath = slices.Max(size), slices.Max(result.Level)
	for level, sets := range slices.Backward(next[:result.LongestPath+1]) {
		next[level] = result.StrongCount
		result.StrongCount += sets
	}
	for v, at := range c.nodes {
		number := &result.Strong[at.set]
		if *number == none {
			*number = next[at.level]
			next[at.level]++
		}
		result.Strong[v] = *number
	}
	return result
}
