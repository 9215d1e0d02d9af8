package gen_test

import (
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestCommunitiesHaveTheirShapes(t *testing.T) {
	const n = 8000
	for name, c := range map[string]struct {
		stream      func(n int64, seed uint64) gen.Stream
		least, most int // edges per vertex
		bipartite   bool
	}{
		"families": {gen.Families, 15, 45, false},
		"teams":    {gen.Teams, 30, 55, false},
		"ratings":  {gen.Ratings, 20, 32, true},
	} {
		for _, size := range []int64{0, 1, 2, 100, n} {
			g := c.stream(size, 1).Collect(name)
			if !slices.Equal(g.Edges, gen.Simple(name, g.N, g.Edges).Edges) || !slices.Equal(g.Edges, c.stream(size, 1).Collect(name).Edges) {
				t.Fatalf("%s of %d: the edges are not sorted and distinct, or differ between scans", name, size)
			}
			if size < n {
				continue
			}
			r, err := analysis.Run(t.Context(), g, analysis.Options{})
			if err != nil {
				t.Fatal(err)
			}
			far := slices.DeleteFunc(slices.Clone(g.Edges), func(e gen.Edge) bool { return e.V-e.U < n/10 })
			if m := len(g.Edges); m < c.least*n || m > c.most*n || len(far) < m/2 || r.Bipartite != c.bipartite || r.Components.Largest < n/2 {
				t.Errorf("%s: %d edges, %d between far ids; bipartite %v; components %+v", name, m, len(far), r.Bipartite, r.Components)
			}
		}
	}
}
