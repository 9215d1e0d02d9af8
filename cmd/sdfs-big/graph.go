package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/scan"
)

// graphFlags say how a converted file is read.
type graphFlags struct {
	io        string
	dropCache bool
}

func (f *graphFlags) register(cmd *cobra.Command) {
	f.io = string(scan.Auto)
	choiceFlag(cmd, &f.io, "io", "how to read the graph", string(scan.Auto), string(scan.Mmap), string(scan.Read))
	cmd.Flags().BoolVar(&f.dropCache, "drop-cache", false, "drop the graph from the page cache behind each pass")
}

func (f *graphFlags) open(s *session, path string) (*scan.Graph, error) {
	return scan.Open(path, scan.Options{Threads: s.threads, IO: scan.IO(f.io), DropCache: f.dropCache})
}

// anyGraphFlags are for a GRAPH that may also be anything convert reads.
type anyGraphFlags struct {
	file  graphFlags
	input inputFlags
}

func (f *anyGraphFlags) register(cmd *cobra.Command) {
	f.file.register(cmd)
	f.input.register(cmd)
}

// open converts input first if need be. Defer closeGraph.
func (f *anyGraphFlags) open(s *session, input string) (g *scan.Graph, closeGraph func(), err error) {
	path, release, err := f.input.graphFile(s, input)
	if err != nil {
		return nil, nil, err
	}
	if g, err = f.file.open(s, path); err != nil {
		release()
		return nil, nil, err
	}
	return g, func() {
		g.Close()
		release()
	}, nil
}

// watchedGraph shows the progress of each pass that has no callback of its own.
type watchedGraph struct {
	*scan.Graph
	session *session
	label   string
}

func (g watchedGraph) ScanBlocks(ctx context.Context, pass core.Pass) error {
	visit := pass.Visit
	pass.Visit = func(batch []core.Edge, position uint64) error {
		g.session.progress(g.label, position, g.Edges(), progress.Edges)
		return visit(batch, position)
	}
	return g.Graph.ScanBlocks(ctx, pass)
}
