package main

import (
	"context"
	"errors"
	"fmt"
	"os"
)

// compareText starts from a shuffled edge list, as a user does.
func (b *bench) compareText(ctx context.Context) error {
	g, err := b.obtain(ctx, rmat(scaleAt(21, b.size)))
	if err != nil {
		return err
	}
	text, converted := g.path(asText), g.stem+".converted.bin"
	if err := errors.Join(b.derive(ctx, g, asText), b.requireDisk("converting", 12*float64(g.edges))); err != nil {
		return err
	}
	defer os.Remove(converted)
	convert := &contender{title: "sdfs-big convert", line: b.sdfsBig("convert", text, "--tmp", b.dir, "-o", converted), input: text}
	analyze := &contender{title: "sdfs-big analyze", line: b.sdfsBig("analyze", converted), input: converted}
	igraph := &contender{title: "igraph: read, articulation points", line: []string{b.igraph, "articulation", text, fmt.Sprint(g.vertices)}, input: text}
	if igraph.absent = whyIgraphCannotLoad(g); b.igraph == "" {
		igraph.absent = "not run"
	}
	if err := b.race(ctx, convert, analyze, igraph); err != nil {
		return err
	}
	if err := agree("articulation points", articulationPoints, analyze, igraph); err != nil {
		return err
	}

	read, both := igraph.median(func(s sample) float64 { return s.ReadSeconds }), convert.wall()+analyze.wall()
	b.table("From shuffled text of "+g.describe(), "program", "wall, s", "wall / igraph", "peak RSS, MiB")
	b.row(convert.title, convert.wallCell(), figure(convert.wall()/read, 3), figure(convert.mebibytes(), 0))
	b.row("igraph: read, by its own clock", figure(read, 2), "", "")
	b.row("sdfs-big convert, analyze", figure(both, 2), figure(both/igraph.wall(), 3), figure(max(convert.mebibytes(), analyze.mebibytes()), 0))
	b.row(igraph.title, igraph.wallCell(), "", figure(igraph.mebibytes(), 0))
	return b.tidy(g)
}
