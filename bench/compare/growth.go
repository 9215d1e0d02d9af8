package main

import (
	"context"
	"math"
)

// compareGrowth shows how the time per edge grows with the size of the graph.
func (b *bench) compareGrowth(ctx context.Context) error {
	b.table("Time per edge as the graph grows", "Graph", "Seconds", "Peak RSS, MiB", "Passes", "ns per edge", "Growth per tenfold size")
	for _, chain := range b.growth {
		graphs, contenders := make([]graph, len(chain)), make([]*contender, len(chain))
		for i, w := range chain {
			g, err := b.obtain(ctx, w)
			if err != nil {
				return err
			}
			graphs[i], contenders[i] = g, b.enter("run", b.sdfsBig(runArgs(g.file, "-k", "5")...), g, asGraph)
		}
		if err := b.race(ctx, contenders...); err != nil {
			return err
		}
		perEdge := func(i int) float64 { return 1e9 * contenders[i].wall() / float64(graphs[i].edges) }
		for i, c := range contenders {
			growth := math.NaN()
			if i > 0 {
				growth = math.Pow(perEdge(i)/perEdge(i-1), 1/math.Log10(float64(graphs[i].edges)/float64(graphs[i-1].edges)))
			}
			b.row(graphs[i].describe(), c.wallCell(), wholeFigure(c.mebibytes()), figure(c.passes(), 0), figure(perEdge(i), 1), figure(growth, 2))
		}
	}
	return nil
}
