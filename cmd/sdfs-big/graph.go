package main

import (
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/internal/stdin"
	"github.com/sdfs-big/sdfs-big/scan"
)

// magicBytes is as much of a file as binfmt.Is needs.
const magicBytes = 8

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
	path, release, err := f.path(s, input)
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

func (f *anyGraphFlags) path(s *session, input string) (path string, release func(), err error) {
	if input != "-" {
		return f.input.graphFile(s, input)
	}
	prefix, readErr, err := stdin.Peek(magicBytes)
	if err != nil {
		return "", nil, err
	}
	if binfmt.Is(prefix) {
		path, release, err = f.spool(s)
	} else {
		path, release, err = f.input.graphFile(s, input)
	}
	if failure := readErr(); failure != nil && err == nil {
		release()
		return "", nil, failure
	}
	return path, release, err
}

// spool copies standard input, which can be read only once, to a temporary file.
func (f *anyGraphFlags) spool(s *session) (path string, release func(), err error) {
	if path, release, err = atomicfile.ScratchPath(f.input.opt.TempDir); err != nil {
		return "", nil, err
	}
	s.notef("copying the graph on standard input to a temporary file")
	err = atomicfile.Write(path, func(file *atomicfile.File) error {
		_, err := io.Copy(file, os.Stdin)
		return err
	})
	if err != nil {
		release()
		return "", nil, err
	}
	return path, release, nil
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
