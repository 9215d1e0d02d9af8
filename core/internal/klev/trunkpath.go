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
	// logDegree is 0 once a vertex is visited. It is a byte,
	// to stay in cache.
	logDegree []uint8
	// These are by the step at which a vertex was visited: the vertex, its parent's
	// step, and how much of its list is known to be visited.
	vertex, parent, read []uint32
}

// trunkPath returns a path from start, in the memory of read.
func (f *pathFinder) trunkPath(start uint32) ([]uint32, error) {
	err := f.crew.Sweep(0, uint32(len(f.degree)), func(from, to uint32) {
		for v := from; v < to; v++ {
			f.logDegree[v] = logOf(f.degree[v])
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

// logOf is a logarithm with eight steps to each doubling.
func logOf(degree uint32) uint8 {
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
		if f.logDegree[v] == 0 {
			next = f.anyUnvisited(step) // choosing again would be quadratic
		} else {
			f.logDegree[v], f.read[step] = 0, 0
			next = greatestDegree(f.graph.Of(v), f.logDegree)
			if weight += uint64(f.degree[v]); weight >= heaviest {
				heaviest, end, patience = weight, step, len(f.logDegree)/64+1024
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
		if f.logDegree[w] != 0 {
			f.read[step] += uint32(i)
			return w
		}
	}
	return none
}

// greatestDegree returns the least id among those of the greatest logDegree, or none if all are visited.
func greatestDegree(vertices []uint32, logDegree []uint8) uint32 {
	var best uint64
	for _, w := range vertices {
		best = max(best, uint64(logDegree[w])<<32|uint64(^w))
	}
	if best>>32 == 0 {
		return none
	}
	return ^uint32(best)
}
