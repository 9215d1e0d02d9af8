package gen

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// R-MAT draws each edge by descending into the adjacency matrix's quadrants,
// which gives edges in no order. With a Poisson number of draws, every cell is
// independent of the others, so the rows can be drawn one at a time instead:
// first how many draws touch the vertex, then their other ends bit by bit. A row
// keeps the ends above it. That draws twice as much, and sorts only rows.
//
// Graph500's quadrants are A = 0.57, B = C = 0.19 and D = 0.05.
const (
	zeroBitShare = 0.57 + 0.19
	maxScale     = 31
	maxFactor    = 1 << 20
)

// RMAT is a Graph500 graph: 2^scale vertices, permuted at random, and about
// edgeFactor draws per vertex, less the loops and repeats. It needs 8 bytes per
// vertex.
func RMAT(scale, edgeFactor int64, seed uint64) Stream { return rmat(scale, edgeFactor, seed, false) }

func rmat(scale, edgeFactor int64, seed uint64, directed bool) Stream {
	if scale < 0 || scale > maxScale || edgeFactor < 0 || edgeFactor > maxFactor {
		return impossible("the scale must be from 0 to %d and the edge factor from 0 to %d", maxScale, maxFactor)
	}
	n, endsDrawn := 1<<scale, 2.0
	if directed {
		endsDrawn = 1 // a row has only the arcs from its vertex, and keeps them all
	}
	return newStream(int64(n), func(out *emitter) {
		r, bitSource := newRand(seed), splitMix(hash(seed, 1))
		original, renamed := permutation(r, n)
		var meanDraws [maxScale + 1]float64 // by the number of one bits
		for ones := range scale + 1 {
			meanDraws[ones] = endsDrawn * float64(edgeFactor<<scale) * math.Pow(zeroBitShare, float64(scale-ones)) * math.Pow(1-zeroBitShare, float64(ones))
		}
		var row, scratch []uint32
		for u := uint32(0); int(u) < n && out.ok(); u++ {
			draws := poisson(r, meanDraws[bits.OnesCount32(original[u])])
			row = drawEnds(row, &bitSource, original[u], draws)
			kept, least := 0, uint64(u)+1
			if directed {
				least = 0
			}
			for _, end := range row {
				v := renamed[end&uint32(n-1)]
				row[kept] = v
				kept += int(^(uint64(v) - least) >> 63) // v >= least, without a branch
			}
			scratch = slices.Grow(scratch[:0], kept)[:kept]
			for _, v := range slices.Compact(sortRow(row[:kept], scratch, int(scale))) {
				if v != u {
					out.add(u, v)
				}
			}
		}
	})
}

// permutation returns a random permutation and its inverse.
func permutation(r *rand.Rand, n int) (forward, inverse []uint32) {
	forward, inverse = bigmem.Make[uint32](n), bigmem.Make[uint32](n)
	for i := range forward {
		j := r.IntN(i + 1)
		forward[i] = forward[j]
		forward[j] = uint32(i)
	}
	for i, v := range forward {
		inverse[v] = uint32(i)
	}
	return forward, inverse
}

func poisson(r *rand.Rand, mean float64) int {
	const nearlyNormal = 100
	if mean >= nearlyNormal {
		return max(0, int(math.Round(mean+math.Sqrt(mean)*r.NormFloat64())))
	}
	count := 0
	for t := r.ExpFloat64(); t < mean; t += r.ExpFloat64() {
		count++
	}
	return count
}

// drawEnds draws the other ends of count edges at u, all bits of two ends at a
// time. Under a zero bit of u, an end has a one with chance B/(A+B) = 1/4; under
// a one bit, with D/(C+D) = 1/4 * 5/6.
func drawEnds(row []uint32, source *splitMix, u uint32, count int) []uint32 {
	row = slices.Grow(row[:0], count+1)[:count+1]
	s, ones := *source, uint64(u)<<32|uint64(u)
	for i := 0; i < count; i += 2 {
		// 5/6 is 0.1101010101... in binary. From the last digit up, an OR with
		// random bits puts a 1 in front of the chance, and an AND a 0.
		var fiveSixths uint64
		for range 5 {
			fiveSixths = (fiveSixths | s.Uint64()) & s.Uint64()
		}
		fiveSixths |= s.Uint64()
		fiveSixths |= s.Uint64()
		pair := s.Uint64()
		pair &= s.Uint64() & (fiveSixths | ^ones)
		row[i], row[i+1] = uint32(pair), uint32(pair>>32)
	}
	*source = s
	return row[:count]
}

// sortRow sorts values of the given width, into row or scratch.
func sortRow(row, scratch []uint32, width int) []uint32 {
	if len(row) < 48 {
		slices.Sort(row)
		return row
	}
	for shift := 0; shift < width; shift += 8 {
		var next [256]int
		for _, v := range row {
			next[byte(v>>shift)]++
		}
		total := 0
		for digit, count := range &next {
			next[digit], total = total, total+count
		}
		for _, v := range row {
			scratch[next[byte(v>>shift)]] = v
			next[byte(v>>shift)]++
		}
		row, scratch = scratch, row
	}
	return row
}
