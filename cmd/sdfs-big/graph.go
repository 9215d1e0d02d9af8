package main

import (
	"github.com/spf13/cobra"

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

func (f *graphFlags) options(s *session) scan.Options {
	return scan.Options{Threads: s.threads, IO: scan.IO(f.io), DropCache: f.dropCache}
}

func (f *graphFlags) open(s *session, path string) (*scan.Graph, error) {
	return scan.Open(path, f.options(s))
}
