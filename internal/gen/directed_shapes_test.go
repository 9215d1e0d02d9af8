package gen_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestDirectedShapes(t *testing.T) {
	const n = 17_000
	copies := func(int64, uint64, bool) gen.Stream {
		return gen.DirectedCopies(3, []gen.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}}, 2000, 1)
	}
	for name, c := range map[string]struct {
		make         func(n int64, seed uint64, shuffle bool) gen.Stream
		arcs         int    // or 0 if they are drawn
		longestPaths uint32 // at least
	}{
		"citations": {gen.DirectedCitations, 0, 100},
		"tasks":     {gen.DirectedTasks, 27 * (n - 8000), 2},
		"rollbacks": {gen.DirectedRollbacks, 17*n - 16*17/2 - 1, 0},
		"copies":    {copies, 6000, 2},
	} {
		var paths []uint32
		for _, shuffle := range []bool{false, true} {
			g := c.make(n, 1, shuffle).Collect(name)
			arcs, err := directed.FromArcs(g.N, g.Edges)
			if err != nil {
				t.Fatal(err)
			}
			sorted := slices.IsSortedFunc(g.Edges, func(a, b gen.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
			if !sorted || int(arcs.Edges()) != len(g.Edges) || c.arcs > 0 && len(g.Edges) != c.arcs {
				t.Errorf("%s: %d arcs, of which %d are distinct and no loops; sorted: %v", name, len(g.Edges), arcs.Edges(), sorted)
			}
			found, _, err := directed.Analyze(t.Context(), arcs, core.Options{K: 50})
			if err != nil {
				t.Fatal(err)
			}
			paths = append(paths, found.LongestPath)
		}
		if paths[0] != paths[1] || paths[0] < c.longestPaths {
			t.Errorf("%s: the longest path has %d arcs, and %d once shuffled", name, paths[0], paths[1])
		}
	}
}
