package klev

import (
	"math/bits"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
)

// The trunk should touch as many edges as it can, and the heaviest path is too hard
// to find. So a depth-first search steps to the neighbour of the greatest degree,
// and the heaviest path that it was ever on is taken.

// pathFinder leaves the lists as they were.
type pathFinder struct {
	crew   crew.Crew
	graph  *memdfs.Lists
	degree []uint32
	// appeal grows with the degree, and is 0 once a vertex is visited. It is a byte,
	// to stay in cache.
	appeal []uint8
	// These are by the step at which a vertex was visited: the vertex, its parent's
	// step, and how much of its list is known to be visited.
	vertex, parent, read []uint32
}

// trunkPath returns a path from start, in the memory of read.
func (f *pathFinder) trunkPath(start uint32) ([]uint32, error) {
	err := f.crew.Sweep(0, uint32(len(f.degree)), func(from, to uint32) {
		for v := from; v < to; v++ {
			f.appeal[v] = appealOf(f.degree[v])
		}
	})
	if err != nil {
		return nil, err
	}
	step := f.heaviestEnd(start)
	path := f.read[:1]
	path[0] = f.vertex[step]
	for step != 0 {
		step = f.parent[step]
		path = append(path, f.vertex[step])
	}
	slices.Reverse(path)
	return path, f.crew.Err()
}

// appealOf is a logarithm with eight steps to each doubling.
func appealOf(degree uint32) uint8 {
	shift := max(bits.Len32(degree), 4) - 4
	return uint8(1 + 8*shift + int(degree>>shift))
}

// heaviestEnd returns the step at which the path was heaviest. It gives up once the
// path has long stopped gaining weight.
func (f *pathFinder) heaviestEnd(start uint32) (end uint32) {
	const stepsPerCheck = 1 << 16
	var weight, heaviest uint64
	var step uint32
	f.vertex[0] = start
	for steps, patience := uint32(1), 1; patience > 0; patience-- {
		v := f.vertex[step]
		var next uint32
		if f.appeal[v] == 0 {
			next = f.anyUnvisited(step) // choosing again would be quadratic
		} else {
			f.appeal[v], f.read[step] = 0, 0
			next = mostAppealing(f.graph.Of(v), f.appeal)
			if weight += uint64(f.degree[v]); weight >= heaviest {
				heaviest, end, patience = weight, step, len(f.appeal)/64+1024
			}
		}
		switch {
		case next != none:
			f.graph.Guess(next)
			f.vertex[steps], f.parent[steps], step = next, step, steps
			if steps++; steps%stepsPerCheck == 0 && f.crew.Stopped() {
				return end
			}
		case step == 0:
			return end
		default:
			step, weight = f.parent[step], weight-uint64(f.degree[v])
		}
	}
	return end
}

func (f *pathFinder) anyUnvisited(step uint32) uint32 {
	for i, w := range f.graph.Of(f.vertex[step])[f.read[step]:] {
		if f.appeal[w] != 0 {
			f.read[step] += uint32(i)
			return w
		}
	}
	return none
}

// mostAppealing returns the least id among the most appealing, or none if all are visited.
func mostAppealing(vertices []uint32, appeal []uint8) uint32 {
	var best uint64
	for _, w := range vertices {
		best = max(best, uint64(appeal[w])<<32|uint64(^w))
	}
	if best>>32 == 0 {
		return none
	}
	return ^uint32(best)
}
