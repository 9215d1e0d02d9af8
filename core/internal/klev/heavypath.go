package klev

import (
	"math/bits"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
)

// pathFinder looks for a path that touches many edges, by a DFS that steps to
// the neighbour of the greatest degree. It leaves the lists as they were.
type pathFinder struct {
	memdfs.Lists[uint32]
	degree         []uint16
	parent, cursor []uint32
	appeal         []uint8 // grows with the degree, and is 0 once visited; a byte, to stay in cache
}

// heavyPath returns a path from the tip, in scratch, which has 2n cells.
func (s *collector) heavyPath(graph memdfs.Lists[uint32], scratch []uint32) []uint32 {
	f := pathFinder{graph, s.sample.degree, s.parent, scratch[:s.n], bigmem.Bytes(scratch[s.n:])[:s.n]}
	for v, degree := range f.degree {
		f.appeal[v] = appealOf(degree)
	}
	path := scratch[:1]
	path[0] = f.heaviestEnd(s.trunk.tip)
	for v := path[0]; v != s.trunk.tip; v = s.parent[v] {
		path = append(path, s.parent[v])
	}
	slices.Reverse(path)
	return path
}

// appealOf is a logarithm with eight steps to each doubling.
func appealOf(degree uint16) uint8 {
	shift := max(bits.Len16(degree), 4) - 4
	return uint8(1 + 8*shift + int(degree>>shift))
}

// heaviestEnd gives up once the path has long stopped gaining weight.
func (f *pathFinder) heaviestEnd(start uint32) (end uint32) {
	var weight, heaviest uint64
	for v, patience := start, 1; patience > 0; patience-- {
		var next uint32
		if f.appeal[v] == 0 {
			next = f.anyUnvisited(v) // choosing again would be quadratic
		} else {
			f.appeal[v], f.cursor[v] = 0, 0
			if weight += uint64(f.degree[v]); weight >= heaviest {
				heaviest, end, patience = weight, v, len(f.appeal)/64+1024
			}
			next = mostAppealing(f.Of(v), f.appeal)
		}
		switch {
		case next != none:
			f.parent[next], v = v, next
		case v == start:
			return end
		default:
			v, weight = f.parent[v], weight-uint64(f.degree[v])
		}
	}
	return end
}

func (f *pathFinder) anyUnvisited(v uint32) uint32 {
	for i, w := range f.Of(v)[f.cursor[v]:] {
		if f.appeal[w] != 0 {
			f.cursor[v] += uint32(i)
			return w
		}
	}
	return none
}

// mostAppealing returns the lowest of the best, or none if all are visited.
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
