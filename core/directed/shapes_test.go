package directed

import (
	"math"
	"math/rand/v2"
)

// shape draws the head of one more arc from u. Heads out of range are dropped.
type shape struct {
	name string
	head func(r *rand.Rand, u, n int, earlier []Arc) int
}

func below(r *rand.Rand, u int) int { return int(float64(u) * r.Float64()) }

// span is how far back the arcs of a deep graph reach.
func span(n int) int { return n/50 + 3 }

var (
	randomShape = shape{"random", func(r *rand.Rand, _, n int, _ []Arc) int { return r.IntN(n) }}
	citations   = shape{"citations", func(r *rand.Rand, u, _ int, earlier []Arc) int {
		if u > 9 && len(earlier) > 0 && r.IntN(2) == 0 {
			return int(earlier[r.IntN(len(earlier))].V)
		}
		return int(float64(u) * (1 - math.Pow(r.Float64(), 4)))
	}}
	band     = shape{"band", func(r *rand.Rand, u, n int, _ []Arc) int { return max(0, u-1-r.IntN(span(n))) }}
	clusters = shape{"clusters", func(r *rand.Rand, u, n int, _ []Arc) int {
		size := min(64, n/6+2)
		if r.IntN(3*size+8) == 0 {
			return below(r, u)
		}
		return u/size*size + r.IntN(size)
	}}
	rings = shape{"rings", func(r *rand.Rand, u, n int, _ []Arc) int {
		if r.IntN(2*n) == 0 {
			return u + r.IntN(3*span(n))
		}
		return band.head(r, u, n, nil)
	}}
	shapes = []shape{
		randomShape, citations, band, clusters, rings,
		{"dag", func(r *rand.Rand, u, _ int, _ []Arc) int { return below(r, u) }},
		{"nearly acyclic", func(r *rand.Rand, u, n int, _ []Arc) int { return below(r, u+n*int(bit(r.IntN(3*n) == 0))) }},
		{"skewed", func(r *rand.Rand, _, n int, _ []Arc) int { return int(float64(n) * math.Pow(r.Float64(), 4)) }},
		{"many sinks", func(r *rand.Rand, u, n int, _ []Arc) int { return r.IntN(n) + n*int(bit(u%3 != 0)) }},
		{"islands", func(r *rand.Rand, u, n int, _ []Arc) int { return u%3 + 3*r.IntN(n/3+1) }},
	}
)

// make draws degree arcs from each of n vertices, and then shuffles the vertices.
func (s shape) make(n, degree int, seed uint64) *sliceSource {
	r := rand.New(rand.NewPCG(seed, 1))
	var arcs []Arc
	for u := range n {
		for range degree {
			if v := s.head(r, u, n, arcs); v < n {
				arcs = append(arcs, Arc{U: uint32(u), V: uint32(v)})
			}
		}
	}
	return shuffled(n, arcs, r)
}

func shuffled(n int, arcs []Arc, r *rand.Rand) *sliceSource {
	names := r.Perm(n)
	for i, a := range arcs {
		arcs[i] = Arc{U: uint32(names[a.U]), V: uint32(names[a.V])}
	}
	return graphOf(n, arcs)
}

func graphOf(n int, arcs []Arc) *sliceSource {
	src, err := FromArcs(uint32(n), arcs)
	if err != nil {
		panic(err)
	}
	return src.(*sliceSource)
}

func totalOrder(n int) *sliceSource {
	var arcs []Arc
	for u := range uint32(n) {
		for v := range u {
			arcs = append(arcs, Arc{U: u, V: v})
		}
	}
	return shuffled(n, arcs, rand.New(rand.NewPCG(1, 1)))
}
