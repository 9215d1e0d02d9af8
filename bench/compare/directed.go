package main

import (
	"context"
	"errors"
	"fmt"
	"os"
)

func directedRMAT(scale int) workload {
	w := rmat(scale)
	w.arguments += " --directed"
	return w
}

// strongComponents is given as the vertices less the components, which is the same
// whether or not a file lists the isolated vertices.
func strongComponents(s sample) *uint64 {
	if s.StrongComponents == nil {
		return nil
	}
	return new(s.Vertices - *s.StrongComponents)
}

// compareDirected races for the strong components, from pairs and from text.
func (b *bench) compareDirected(ctx context.Context) error {
	var rows [][]string
	for _, w := range b.directed {
		g, err := b.obtain(ctx, w)
		if err != nil {
			return err
		}
		if err := b.derive(ctx, g, asPairs); err != nil {
			return err
		}
		analyze := b.enter("sdfs-big analyze", b.sdfsBig("analyze", g.file), g, asGraph, warm)
		run := b.enter("sdfs-big run", b.sdfsBig("run", g.file, "-o", os.DevNull), g, asGraph, warm)
		tarjan := b.enter("CSR and Tarjan, Go", []string{b.peer, "tarjan", g.path(asPairs), fmt.Sprint(g.vertices)}, g, asPairs, warm)
		if err := b.race(ctx, analyze, tarjan, run); err != nil {
			return err
		}
		if err := errors.Join(agree("more vertices than strong components", strongComponents, analyze, tarjan), b.tidy(g)); err != nil {
			return err
		}
		for _, c := range []*contender{analyze, tarjan, run} {
			rows = append(rows, []string{
				g.describe(), c.title, c.wallCell(), figure(c.wall()/tarjan.wall(), 2), figure(c.passes(), 0), figure(c.mebibytes(), 0),
			})
		}
	}
	b.table("Directed graphs", "graph", "program", "wall, s", "wall / Tarjan", "passes", "peak RSS, MiB")
	for _, cells := range rows {
		b.row(cells...)
	}
	return b.compareFromText(ctx, directedRMAT(scaleAt(21, b.size)), question{"strong components", "strong", strongComponents})
}
