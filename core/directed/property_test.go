package directed

import (
	"cmp"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/core"
)

// large asks for graphs of millions of vertices or arcs.
var large = os.Getenv("SDFS_TEST_LARGE") != ""

func TestEveryGraphOfUpToFourVertices(t *testing.T) {
	for n := range uint32(5) {
		var pairs []Arc
		for i := range n * n {
			if i/n != i%n {
				pairs = append(pairs, Arc{U: i / n, V: i % n})
			}
		}
		for chosen := range uint32(1) << len(pairs) {
			var arcs []Arc
			for i, a := range pairs {
				if chosen>>i&1 != 0 {
					arcs = append(arcs, a)
				}
			}
			for k := 1; k <= 3 && (k == 1 || !testing.Short()); k++ {
				if _, err := solveAndCheck(graphOf(int(n), arcs), core.Options{K: k, Root: chosen % max(n, 1)}); err != nil {
					t.Fatalf("%d vertices, %v, k=%d: %v", n, arcs, k, err)
				}
			}
		}
	}
}

// seeded returns a graph of any shape, mostly tiny, and options for it.
func seeded(seed uint64) (*sliceSource, core.Options) {
	r := rand.New(rand.NewPCG(seed, 0))
	n := 2 + r.IntN(40)
	if seed%64 == 0 {
		n *= 10
	}
	g := shapes[r.IntN(len(shapes))].make(n, 1+r.IntN(12), seed)
	if seed%3 == 2 {
		g = randomDesign(seed).make(n, 1+r.IntN(6), seed%2 == 0, seed)
	}
	g.batchArcs = 1 + r.IntN(3*n)
	return g, core.Options{K: 1 + r.IntN(3), Root: r.Uint32N(g.n), Seed: seed}
}

func countFrom(t *testing.T, variable string, otherwise int) uint64 {
	count, err := strconv.ParseUint(cmp.Or(os.Getenv(variable), strconv.Itoa(otherwise)), 10, 64)
	must(t, err)
	return count
}

func TestSeededGraphs(t *testing.T) {
	count := countFrom(t, "SDFS_TEST_GRAPHS", 6000)
	if testing.Short() {
		count /= 10
	}
	for seed := range count {
		if _, err := solveAndCheck(seeded(seed)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

// The limits are one more than a plain model of the method takes on the large graphs.
func TestPassesOnDenseGraphs(t *testing.T) {
	skipIfShort(t)
	n := 2000
	if large {
		n = 50_000
	}
	for _, c := range []struct {
		name               string
		make               func() *sliceSource
		components, forest int
	}{
		{"random", func() *sliceSource { return randomShape.make(n, 30, 1) }, 3, 8},
		{"citations", func() *sliceSource { return citations.make(n, 30, 1) }, 7, 8},
		{"band", func() *sliceSource { return band.make(n, 30, 1) }, 8, 9},
		{"clusters", func() *sliceSource { return clusters.make(n, 40, 1) }, 3, 9},
		{"rings", func() *sliceSource { return rings.make(n, 30, 1) }, 8, 9},
		{"total order", func() *sliceSource { return totalOrder(min(n/8, 1500)) }, 8, 10},
	} {
		s, err := solveAndCheck(c.make(), core.Options{})
		t.Logf("%s: %d passes for the components, %d for the forest", c.name, s.componentsStats.Passes, s.forestStats.Passes)
		if err != nil || s.componentsStats.Passes > c.components || s.forestStats.Passes > c.forest {
			t.Errorf("%s: too many passes, or %v", c.name, err)
		}
	}
}

// These would take quadratic time, or overflow a stack, if anything did.
func TestLongAndScatteredGraphs(t *testing.T) {
	skipIfShort(t)
	n := uint32(20_000)
	if large {
		n = 10_000_000
	}
	for _, c := range []struct {
		name                      string
		next                      func(v uint32) []uint32
		weak, strong, longestPath uint32
	}{
		{"path", func(v uint32) []uint32 { return []uint32{min(v+1, n-1)} }, 1, n, n - 1},
		{"cycle", func(v uint32) []uint32 { return []uint32{(v + 1) % n} }, 1, 1, 0},
		{"pairs", func(v uint32) []uint32 { return []uint32{v ^ 1} }, n / 2, n / 2, 0},
		{"path both ways", func(v uint32) []uint32 { return []uint32{min(v+1, n-1), max(v, 1) - 1} }, 1, 1, 0},
		{"path with shortcuts", func(v uint32) []uint32 { return []uint32{min(v+1, n-1), min(v+2, n-1)} }, 1, n, n - 1},
	} {
		var arcs []Arc
		for v := range n {
			for _, head := range c.next(v) {
				arcs = append(arcs, Arc{U: v, V: head})
			}
		}
		g, start := shuffled(int(n), arcs, rand.New(rand.NewPCG(1, 1))), time.Now()
		s, err := solveBoth(g, core.Options{K: 1, MaxPasses: 40})
		must(t, err)
		t.Logf("%s: %d and %d passes in %v", c.name, s.componentsStats.Passes, s.forestStats.Passes, time.Since(start))
		must(t, checkForest(g, s.forest, 0))
		if got := s.components; got.WeakCount != c.weak || got.StrongCount != c.strong || got.LongestPath != c.longestPath {
			t.Errorf("%s: %d weak and %d strong components, and a longest path of %d", c.name, got.WeakCount, got.StrongCount, got.LongestPath)
		}
	}
}
