package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// compareText starts from a shuffled list of arcs, as a user does, with integers or labels.
func (b *bench) compareText(ctx context.Context) error {
	g, err := b.obtain(ctx, rmat("directed-rmat", scaleAt(21, b.size), "--directed"))
	if err != nil {
		return err
	}
	if err := errors.Join(b.derive(ctx, g, asText), b.derive(ctx, g, asLabels), b.requireDisk("converting", 12*float64(g.edges))); err != nil {
		return err
	}
	converted := g.stem + ".converted.bin"
	defer os.Remove(converted)
	convert := func(title string, f form) *contender {
		return &contender{title: title, line: b.sdfsBig("convert", "--directed", g.path(f), "--tmp", b.dir, "-o", converted), input: g.path(f)}
	}
	contenders := []*contender{
		convert("`convert`, integers", asText),
		convert("`convert`, labels", asLabels),
		{title: "`analyze`", line: b.sdfsBig("analyze", converted), input: converted},
	}
	const igraphBytesPerArc = 60 // so that it cannot take the machine down
	if b.igraph != "" && limits.Size(igraphBytesPerArc*g.edges) < limits.Memory().Bytes {
		line := []string{b.igraph, g.path(asText), fmt.Sprint(g.vertices)}
		contenders = append(contenders, &contender{title: "igraph: read integers, and analyze", line: line, input: g.path(asText)})
	}
	if err := b.race(ctx, contenders...); err != nil {
		return err
	}
	b.table("From shuffled text of "+g.describe(), "", "Seconds", "/ `convert`, integers", "Peak RSS, MiB")
	for _, c := range contenders {
		b.row(c.title, c.wallCell(), figure(c.wall()/contenders[0].wall(), 2), wholeFigure(c.mebibytes()))
	}
	return errors.Join(agreeOnAll(contenders...), b.tidy(g))
}
