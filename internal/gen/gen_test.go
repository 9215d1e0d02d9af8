package gen

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func requireSimpleAndSorted(t *testing.T, g Graph) {
	t.Helper()
	var last uint64
	for _, e := range g.Edges {
		key := uint64(e.U)<<32 | uint64(e.V)
		if e.U >= e.V || e.V >= g.N || key <= last {
			t.Fatalf("%s: edge %v is out of range or order", g.Name, e)
		}
		last = key
	}
}

func degrees(g Graph) []int {
	d := make([]int, g.N)
	for _, e := range g.Edges {
		d[e.U]++
		d[e.V]++
	}
	return d
}

func connected(g Graph) bool {
	leader := make([]uint32, g.N)
	for v := range leader {
		leader[v] = uint32(v)
	}
	find := func(v uint32) uint32 {
		for ; leader[v] != v; v = leader[v] {
			leader[v] = leader[leader[v]]
		}
		return v
	}
	parts := g.N
	for _, e := range g.Edges {
		if a, b := find(e.U), find(e.V); a != b {
			leader[b] = a
			parts--
		}
	}
	return parts <= 1
}

func TestStreams(t *testing.T) {
	for name, c := range map[string]struct {
		stream      Stream
		n           uint32
		least, most int
		connected   bool
	}{
		"path":       {Path(9000), 9000, 8999, 8999, true},
		"no path":    {Path(0), 0, 0, 0, true},
		"star":       {Star(9000), 9000, 8999, 8999, true},
		"clique":     {Clique(200), 200, 19900, 19900, true},
		"mesh":       {Mesh(10), 1000, (28*28*28 - 1000) / 2, (28*28*28 - 1000) / 2, true},
		"cliquetree": {CliqueTree(31, 20, 3, 1), 620, 31*190 + 80, 31*190 + 90, true},
		"web":        {Web(30000, 40, 1), 30000, 30000 * 10, 30000 * 35, true},
		"road":       {Road(50001, 1), 50001, 61500, 63500, true},
		"gnm":        {GNM(5000, 100000, 1), 5000, 100000, 100000, true},
		"full gnm":   {GNM(500, 124750, 1), 500, 124750, 124750, true},
		"dense gnm":  {GNM(500, 124000, 1), 500, 124000, 124000, true},
		"sparse gnm": {GNM(1_000_000, 10, 1), 1_000_000, 10, 10, false},
		"empty gnm":  {GNM(0, 0, 1), 0, 0, 0, true},
		"rmat":       {RMAT(12, 16, 1), 4096, 40000, 65536, false},
	} {
		g := c.stream.Collect(name)
		requireSimpleAndSorted(t, g)
		if g.N != c.n || len(g.Edges) < c.least || len(g.Edges) > c.most || connected(g) != c.connected {
			t.Errorf("%s: %d vertices, %d edges, connected %v", name, g.N, len(g.Edges), connected(g))
		}
		if !slices.Equal(g.Edges, c.stream.Collect(name).Edges) {
			t.Errorf("%s: a second scan differs", name)
		}
	}
}

func TestSeedMatters(t *testing.T) {
	for name, stream := range map[string]func(uint64) Stream{
		"gnm":        func(seed uint64) Stream { return GNM(100, 300, seed) },
		"rmat":       func(seed uint64) Stream { return RMAT(7, 4, seed) },
		"web":        func(seed uint64) Stream { return Web(300, 5, seed) },
		"road":       func(seed uint64) Stream { return Road(300, seed) },
		"cliquetree": func(seed uint64) Stream { return CliqueTree(7, 9, 2, seed) },
	} {
		if slices.Equal(stream(1).Collect(name).Edges, stream(2).Collect(name).Edges) {
			t.Errorf("%s: two seeds give one graph", name)
		}
	}
}

func TestImpossibleParameters(t *testing.T) {
	for i, s := range []Stream{
		GNM(4, 7, 0), GNM(-1, 0, 0), GNM(4, -1, 0), GNM(1<<32, 1, 0), RMAT(32, 1, 0), RMAT(3, -1, 0),
		Mesh(1626), Web(10, 0, 0), CliqueTree(1<<40, 1<<40, 1, 0), CliqueTree(3, 0, 1, 0), Path(1<<32 - 1),
	} {
		if err := s.Scan(t.Context(), nil); !errors.Is(err, ErrParameters) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestHugeStreamsStopWhenCancelled(t *testing.T) {
	for i, s := range []Stream{GNM(4e9, 1e13, 0), Clique(4e9), Star(4e9), Path(4e9), Road(4e9, 0), Mesh(1600), CliqueTree(1e6, 4000, 1, 0)} {
		ctx, cancel := context.WithCancel(t.Context())
		err := s.Scan(ctx, func([]Edge) error { cancel(); return nil })
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

// In a uniform graph degrees are binomial wherever the vertex lies.
func TestGNMIsUniform(t *testing.T) {
	const n, m, parts = 4000, 400_000, 8
	const mean = 2 * m / n
	for part := range slices.Chunk(degrees(GNM(n, m, 3).Collect("")), n/parts) {
		var sum, squares float64
		for _, d := range part {
			sum, squares = sum+float64(d-mean), squares+float64((d-mean)*(d-mean))
		}
		if bias, variance := sum/(n/parts), squares/(n/parts); math.Abs(bias) > 2.5 || math.Abs(variance/(mean*0.95)-1) > 0.25 {
			t.Errorf("degrees are off by %.2f with variance %.1f", bias, variance)
		}
	}
}

func TestRMATMatchesDescentIntoQuadrants(t *testing.T) {
	const scale, factor = 13, 16
	r := rand.New(rand.NewPCG(1, 1))
	edges := make([]Edge, factor<<scale)
	for i := range edges {
		for bit := range scale {
			x := r.Float64()
			if x >= 0.76 {
				edges[i].U |= 1 << bit
			}
			if x >= 0.57 && x < 0.76 || x >= 0.95 {
				edges[i].V |= 1 << bit
			}
		}
	}
	want, got := degrees(Simple("", 1<<scale, edges)), degrees(RMAT(scale, factor, 1).Collect(""))
	slices.Sort(want)
	slices.Sort(got)
	for _, rank := range []int{1, 10, 50, 200, 700, 1500} {
		if w, g := float64(want[len(want)-rank]), float64(got[len(got)-rank]); math.Abs(g/w-1) > 0.08 {
			t.Errorf("the degree of rank %d is %v, want about %v", rank, g, w)
		}
	}
}

func TestSmallGraphs(t *testing.T) {
	distinct := map[[6]Edge]bool{}
	for g := range All(4) {
		requireSimpleAndSorted(t, g)
		var key [6]Edge
		copy(key[:], g.Edges)
		distinct[key] = true
	}
	if len(distinct) != 64 {
		t.Errorf("%d graphs on 4 vertices", len(distinct))
	}
	for seed := range uint64(600) {
		g := Mixed(40, seed)
		requireSimpleAndSorted(t, g)
		if again := Simple("", g.N, g.Shuffled(seed).Edges); !slices.Equal(again.Edges, g.Edges) {
			t.Fatalf("%s: shuffling changed the graph", g.Name)
		}
		renamed, names := g.Relabelled(seed)
		after := degrees(renamed)
		for v, d := range degrees(g) {
			if after[names[v]] != d {
				t.Fatalf("%s: relabelling changed the degree of %d", g.Name, v)
			}
		}
	}
}
