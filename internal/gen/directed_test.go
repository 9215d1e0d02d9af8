package gen

import (
	"math"
	"slices"
	"testing"
)

func TestDirectedStreams(t *testing.T) {
	for _, c := range []struct {
		name             string
		stream           Stream
		least, most      int
		shareOfDownwards float64
	}{
		{"complete", DirectedGNM(30, 870, 1), 870, 870, 0.5},
		{"gnm", DirectedGNM(2000, 100_000, 1), 100_000, 100_000, 0.5},
		{"rmat", DirectedRMAT(12, 4, 1), 14_000, 16_900, 0.5},
		{"cycle", DirectedCycle(100), 100, 100, 0.01},
		{"undirected cycle", Cycle(100), 100, 100, 0},
	} {
		g, downwards := c.stream.Collect(c.name), 0.0
		for _, e := range g.Edges {
			if e.U == e.V || max(e.U, e.V) >= g.N {
				t.Fatalf("%s has the arc %v", c.name, e)
			}
			if e.V < e.U {
				downwards += 1 / float64(len(g.Edges))
			}
		}
		sorted := slices.Equal(g.Edges, sortedDistinct(slices.Clone(g.Edges)))
		if !sorted || len(g.Edges) < c.least || len(g.Edges) > c.most || math.Abs(downwards-c.shareOfDownwards) > c.shareOfDownwards/10 {
			t.Errorf("%s: %d arcs, %.3f of them downwards, sorted: %v", c.name, len(g.Edges), downwards, sorted)
		}
	}
	if DirectedGNM(30, 871, 1).Err() == nil {
		t.Error("too many arcs are accepted")
	}
}
