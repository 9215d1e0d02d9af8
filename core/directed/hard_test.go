package directed

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
)

// A design gives the heads of u in a graph of n vertices and of about so many arcs a vertex.
// Heads out of range are dropped.
type design struct {
	name  string
	heads func(r *rand.Rand, u, n, degree int) []int
}

// times returns head(1), head(2) and so on.
func times(count int, head func(i int) int) (heads []int) {
	for i := range count {
		heads = append(heads, head(i+1))
	}
	return heads
}

func before(u, count int) []int { return times(count, func(i int) int { return u - i }) }

func side(n int) int { return int(math.Sqrt(float64(n))) }

// In most of these, a few arcs that look like all others are the only way on.
var designs = []design{
	{"rollbacks", func(_ *rand.Rand, u, _, d int) []int { return append(before(u, d), u+1) }},
	{"far rollbacks", func(r *rand.Rand, u, _, d int) []int {
		return append(times(d, func(int) int { return below(r, u) }), u+1)
	}},
	{"loose rollbacks", func(r *rand.Rand, u, _, d int) []int {
		return append(times(d, func(int) int { return u - r.IntN(20*d) }), u+1)
	}},
	{"broken rollbacks", func(r *rand.Rand, u, _, d int) []int { return append(before(u, d), u+min(1, r.IntN(300))) }},
	{"leaps", func(r *rand.Rand, u, _, d int) []int { return append(before(u, d), u+3*d*int(bit(r.IntN(d) == 0))) }},
	{"braid", func(_ *rand.Rand, u, _, d int) []int {
		return append(times(d, func(i int) int { return u - 7*i - 1 }), u+7)
	}},
	{"one-way band", func(_ *rand.Rand, u, _, d int) []int { return before(u, d) }},
	{"two-way band", func(_ *rand.Rand, u, _, d int) []int { return before(u+d/2, d) }},
	{"layers", func(_ *rand.Rand, u, _, d int) []int { return before(u/d*d, d) }},
	{"layers and a stair", func(_ *rand.Rand, u, _, d int) []int { return append(before(u/d*d, d), u+d*int(bit(u%d == 0))) }},
	{"cliques", func(_ *rand.Rand, u, _, d int) []int { return append(before(u/d*d+d, d), u+1) }},
	{"one-way grid", func(_ *rand.Rand, u, n, d int) []int {
		return times(d, func(i int) int { return u - i%4 - i/4*side(n) })
	}},
	{"one-way cube", func(_ *rand.Rand, u, n, d int) []int {
		s := int(math.Cbrt(float64(n)))
		return times(d, func(i int) int { return u - i%3 - i/3%3*s - i/9*s*s })
	}},
	{"grid with rollbacks", func(_ *rand.Rand, u, n, d int) []int {
		return append(times(d, func(i int) int { return u - i%4 - i/4*side(n) }), u+1, u+side(n))
	}},
	{"snake", func(_ *rand.Rand, u, n, d int) []int { return append(before(u-side(n)+d/2, d), u+1) }},
	{"chain into hubs", func(r *rand.Rand, u, _, d int) []int {
		return append(times(d, func(int) int { return r.IntN(4 * d) }), u+1)
	}},
	{"chain of hubs", func(r *rand.Rand, u, _, d int) []int {
		if u%50 == 0 {
			return append(times(40*d, func(int) int { return below(r, u) }), u+1)
		}
		return append(times(d/4, func(i int) int { return u/50*50 - 50*i }), u+1)
	}},
	{"tree with rollbacks", func(r *rand.Rand, u, _, d int) []int {
		return append(times(d, func(int) int { return below(r, u) }), 2*u+1, 2*u+2)
	}},
	{"skips", func(_ *rand.Rand, u, _, d int) []int {
		return append(times(d, func(i int) int { return u - i*i*i }), u+1)
	}},
}

// make builds the graph, turned round if so asked, and shuffles its vertices.
func (d design) make(n, degree int, reversed bool, seed uint64) *sliceSource {
	r := rand.New(rand.NewPCG(seed, 2))
	var arcs []Arc
	for u := range n {
		for _, v := range d.heads(r, u, n, degree) {
			switch {
			case v < 0 || v >= n:
			case reversed:
				arcs = append(arcs, Arc{U: uint32(v), V: uint32(u)})
			default:
				arcs = append(arcs, Arc{U: uint32(u), V: uint32(v)})
			}
		}
	}
	return shuffled(n, arcs, r)
}

// randomDesign lays a few families of arcs over each other: many that lead back along a line
// or a grid, and a few that lead on.
func randomDesign(seed uint64) design {
	r := rand.New(rand.NewPCG(seed, 3))
	var families []design
	var names []string
	for i := range 2 + r.IntN(3) {
		f := randomFamily(r, i == 0 || i > 1 && r.IntN(2) == 0)
		families, names = append(families, f), append(names, f.name)
	}
	return design{strings.Join(names, "; "), func(r *rand.Rand, u, n, degree int) (heads []int) {
		for _, f := range families {
			heads = append(heads, f.heads(r, u, n, degree)...)
		}
		return heads
	}}
}

func randomFamily(r *rand.Rand, many bool) design {
	pick := func(choices ...int) int { return choices[r.IntN(len(choices))] }
	sign, every, step, block := 1, pick(1, 1, 1, 2, 7, 40), pick(1, 1, 1, 2, 7, 40), pick(1, 1, 1, 8, 40)
	if many {
		sign, every = -1, pick(1, 1, 1, 1, 5)
	}
	kind := []string{"band", "band", "loose band", "grid", "anywhere", "hubs", "skips"}[r.IntN(7)]
	name := fmt.Sprintf("%s by %+d from every %d in blocks of %d", kind, sign*step, every, block)
	return design{name, func(r *rand.Rand, u, n, degree int) []int {
		if u%every != 0 {
			return nil
		}
		count, from := 1, u
		if many {
			count, from = degree*every, u/block*block+block/2*(step%2)
		}
		return times(count, func(i int) int {
			switch kind {
			case "loose band":
				i = 1 + r.IntN(10*count)
			case "grid":
				i = i%4 + i/4*side(n)
			case "anywhere":
				i = 1 + below(r, u*int(bit(many))+20)/step
			case "hubs":
				return (from/64 + sign*i) * 64
			case "skips":
				i *= i
			}
			return from + sign*step*i
		})
	}}
}

// passesOf checks both answers for g, and returns the passes of the slower search.
func passesOf(t *testing.T, g *sliceSource, k int) int {
	t.Helper()
	s, err := solveAndCheck(g, core.Options{K: k})
	must(t, err)
	return max(s.forestStats.Passes, s.componentsStats.Passes)
}

// mostPasses is, by k, what none of these graphs should need. A search that stalls on them takes
// from 25 passes to thousands.
var mostPasses = []int{1: 16, 2: 13, 3: 12, 4: 11, 5: 9}

func TestPassesOnHardDesigns(t *testing.T) {
	skipIfShort(t)
	for i, d := range designs {
		for _, reversed := range []bool{false, true} {
			k := 1 + i%2
			if reversed {
				k = 1 + i%5
			}
			if passes := passesOf(t, d.make(3000, 16, reversed, 1), k); passes > mostPasses[k] {
				t.Errorf("%s, reversed %t, k=%d: %d passes", d.name, reversed, k, passes)
			}
		}
	}
}

// TestSearchForSlowShapes tries SDFS_TEST_SHAPES random designs, or else those that have been slow.
func TestSearchForSlowShapes(t *testing.T) {
	skipIfShort(t)
	seeds := []uint64{22, 30, 31, 36, 70, 71, 73, 92, 121, 151, 171, 201, 238}
	if count := countFrom(t, "SDFS_TEST_SHAPES", 0); count > 0 {
		seeds = nil
		for seed := range count {
			seeds = append(seeds, seed)
		}
	}
	for _, seed := range seeds {
		d, degree, k := randomDesign(seed), []int{8, 16, 16, 40}[seed/10%4], 1+int(seed/2%5)
		if passes := passesOf(t, d.make(3000, degree, seed%2 == 0, seed), k); passes > mostPasses[k] {
			t.Errorf("seed %d, k=%d: %d passes on %s", seed, k, passes, d.name)
		}
	}
}

// woven is a grid that is one long path, row after row. Each cell has several vertices, and the
// one arc along the path is hidden among those to the row before, which look just as useful.
var woven = design{"woven", func(_ *rand.Rand, u, n, d int) []int {
	return append(before((u/d-side(n/d)+1)*d, d), u-d)
}}

func TestAStallIsReported(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		design design
		stalls bool
	}{{woven, true}, {designs[1], false}} {
		g := c.design.make(4000, 6, false, 1)
		var last core.Progress
		var stalled bool
		_, stats, err := Analyze(t.Context(), g, core.Options{K: 1, Progress: func(p core.Progress) {
			if p.Pass > 1 && (p.Open == 0 || last.Open > 0 && p.Open > last.Open) {
				t.Errorf("%s: %+v after %+v", c.design.name, p, last)
			}
			last, stalled = p, stalled || p.Stalled
		}})
		if err != nil || stalled != c.stalls || stats.Passes <= stallRounds+1 {
			t.Errorf("%s: stalled is %t in %d passes: %v", c.design.name, stalled, stats.Passes, err)
		}
	}
}
