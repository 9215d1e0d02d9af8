package gen

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// Drawing m random pairs would need an external sort, and more draws for the
// repeats. Instead the n(n-1)/2 pairs are walked in order, with a geometric
// skip from each edge to the next. Its rate is kept at (edges left)/(pairs
// left), which follows the exact law to about one part in the number of edges
// left; the last exactTail edges are drawn as a set.
const (
	exactTail   = 1 << 16
	rateRefresh = 256
)

// GNM is a random graph with n vertices and exactly m edges.
func GNM(n, m int64, seed uint64) Stream { return gnm(n, m, seed, false) }

func gnm(n, m int64, seed uint64, directed bool) Stream {
	pairs := uint64(n) * uint64(max(n, 1)-1)
	if !directed {
		pairs /= 2
	}
	s := newStream(n, func(out *emitter) {
		r := newRand(seed)
		walk := pairWalk{n: uint64(n), v: 1, left: pairs, directed: directed}
		edges := uint64(m)
		for edges > exactTail && out.ok() {
			meanSkip := -1 / math.Log1p(-float64(edges)/float64(walk.left))
			for range rateRefresh {
				out.add(walk.take(min(uint64(r.ExpFloat64()*meanSkip), walk.left-edges)))
				edges--
			}
		}
		if !out.ok() {
			return
		}
		next := uint64(0)
		for _, position := range sortedSample(r, walk.left, edges) {
			out.add(walk.take(position - next))
			next = position + 1
		}
	})
	if s.err == nil && (m < 0 || uint64(m) > pairs) {
		return impossible("%d vertices can have from 0 to %d edges, not %d", n, pairs, m)
	}
	return s
}

// pairWalk stands at the pair (u, v), with left pairs from there on. If it is
// directed, each row has v from 1 up, and a v up to u stands for v-1.
type pairWalk struct {
	n, u, v, left uint64
	directed      bool
}

// take passes over skip pairs and takes the next.
func (w *pairWalk) take(skip uint64) (u, v uint32) {
	w.v += skip
	for w.v >= w.n {
		w.u++
		if w.v -= w.n - 1; !w.directed {
			w.v += w.u
		}
	}
	w.left -= skip + 1
	u, v = uint32(w.u), uint32(w.v)
	w.v++
	if v <= u {
		v--
	}
	return u, v
}

// sortedSample returns count distinct numbers below limit, by Floyd's method.
func sortedSample(r *rand.Rand, limit, count uint64) []uint64 {
	taken := make(map[uint64]bool, count)
	for top := limit - count; top < limit; top++ {
		pick := r.Uint64N(top + 1)
		if taken[pick] {
			pick = top
		}
		taken[pick] = true
	}
	return slices.Sorted(maps.Keys(taken))
}
