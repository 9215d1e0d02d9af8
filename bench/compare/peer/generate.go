package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
	"github.com/sdfs-big/sdfs-big/scan"
)

// These are the workloads that `sdfs-big generate` does not make. The ids of a directed one are
// shuffled, unless its name starts with "ordered-".
var (
	shapes         = map[string]func(n int64, seed uint64) gen.Stream{"families": gen.Families, "teams": gen.Teams, "ratings": gen.Ratings}
	directedShapes = map[string]func(n int64, seed uint64, shuffle bool) gen.Stream{
		"citations": gen.DirectedCitations, "tasks": gen.DirectedTasks, "rollbacks": gen.DirectedRollbacks,
	}
)

func generate(w io.Writer, shape string, n int64) error {
	if stream := shapes[shape]; stream != nil {
		return writeGraph(w, stream(n, 1), false)
	}
	if name, ordered := strings.CutPrefix(shape, "ordered-"); directedShapes[name] != nil {
		return writeGraph(w, directedShapes[name](n, 1, !ordered), true)
	}
	return fmt.Errorf("unknown shape %q", shape)
}

func writeCopies(w io.Writer, path string, copies int64) error {
	g, err := scan.OpenAny(path, scan.Options{})
	if err != nil {
		return err
	}
	defer g.Close()
	var arcs []core.Edge
	err = g.ScanArcs(context.Background(), core.Pass{Visit: func(batch []core.Edge, _ uint64) error {
		arcs = append(arcs, batch...)
		return nil
	}})
	if err != nil {
		return err
	}
	return writeGraph(w, gen.DirectedCopies(g.Vertices(), arcs, copies, 1), true)
}

func writeGraph(w io.Writer, stream gen.Stream, directed bool) error {
	file := binfmt.NewWriter(w, stream.Vertices(), binfmt.WriterOptions{Directed: directed})
	if err := stream.Scan(context.Background(), file.WriteEdges); err != nil {
		return err
	}
	return file.Close()
}
