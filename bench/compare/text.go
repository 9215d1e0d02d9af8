package main

import (
	"context"
	"errors"
	"fmt"
	"os"
)

// question is what both analyze and igraph are to count.
type question struct {
	what, igraphMode string
	answer           func(sample) *uint64
}

func (b *bench) compareText(ctx context.Context) error {
	return b.compareFromText(ctx, rmat(scaleAt(21, b.size)), question{"articulation points", "articulation", articulationPoints})
}

// compareFromText starts from a shuffled edge list, as a user does.
func (b *bench) compareFromText(ctx context.Context, w workload, q question) error {
	g, err := b.obtain(ctx, w)
	if err != nil {
		return err
	}
	text, converted := g.path(asText), g.stem+".converted.bin"
	if err := errors.Join(b.derive(ctx, g, asText), b.requireDisk("converting", 12*float64(g.edges))); err != nil {
		return err
	}
	defer os.Remove(converted)
	convert := &contender{title: "sdfs-big convert", line: b.sdfsBig("convert", text, "--tmp", b.dir, "-o", converted), input: text}
	if g.directed {
		convert.line = append(convert.line, "--directed")
	}
	analyze := &contender{title: "sdfs-big analyze", line: b.sdfsBig("analyze", converted), input: converted}
	igraph := &contender{title: "igraph: read, " + q.what, line: []string{b.igraph, q.igraphMode, text, fmt.Sprint(g.vertices)}, input: text}
	if igraph.absent = whyIgraphCannotLoad(g); b.igraph == "" {
		igraph.absent = "not run"
	}
	if err := b.race(ctx, convert, analyze, igraph); err != nil {
		return err
	}
	if err := agree(q.what, q.answer, analyze, igraph); err != nil {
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
