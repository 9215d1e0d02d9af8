package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stdin"
	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/limits"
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

// open opens a converted file, or a copy of one on standard input. Defer closeGraph.
func (f *graphFlags) open(s *session, input string) (g *scan.Graph, closeGraph func(), err error) {
	if input != "-" {
		return f.openPath(s, input, func() {})
	}
	return f.openStdin(s, func(converted bool) (string, func(), error) {
		if !converted {
			return "", nil, fmt.Errorf("standard input: %w", binfmt.ErrNotGraph)
		}
		return spool(s, "")
	})
}

// openPath takes over release, which ends the life of a temporary file.
func (f *graphFlags) openPath(s *session, path string, release func()) (*scan.Graph, func(), error) {
	opt := scan.Options{Threads: s.threads, IO: scan.IO(f.io), DropCache: f.dropCache}
	g, err := scan.OpenAny(path, opt)
	if err == nil {
		if err = s.spreadOver(g, path, opt); err != nil {
			g.Close()
		}
	}
	if err != nil {
		release()
		return nil, nil, err
	}
	s.uncached = f.dropCache
	return g, func() {
		g.Close()
		release()
	}, nil
}

// openStdin opens the temporary file that obtain makes of standard input.
func (f *graphFlags) openStdin(s *session, obtain func(converted bool) (path string, release func(), err error)) (*scan.Graph, func(), error) {
	prefix, readErr, err := stdin.Peek(magicBytes)
	if err != nil {
		return nil, nil, err
	}
	path, release, err := obtain(binfmt.Is(prefix))
	if err != nil {
		return nil, nil, err
	}
	if err := readErr(); err != nil {
		release()
		return nil, nil, err
	}
	s.stdinCopy = path
	return f.openPath(s, path, release)
}

// spool copies standard input, which can be read only once, to a temporary file.
func spool(s *session, tmp string) (path string, release func(), err error) {
	if path, release, err = atomicfile.ScratchPath(tmp); err != nil {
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

// anyGraphFlags are for a GRAPH that may also be anything convert reads.
type anyGraphFlags struct {
	file  graphFlags
	input inputFlags
}

func (f *anyGraphFlags) register(cmd *cobra.Command) {
	f.file.register(cmd)
	f.input.register(cmd)
}

// inputs lists what opening input reads, and so what no output may replace.
func (f *anyGraphFlags) inputs(input string) []string { return []string{input, f.input.opt.Vertices} }

// graphFile notes the memory that a conversion took, which is part of the job's.
func (f *anyGraphFlags) graphFile(s *session, input string) (path string, release func(), err error) {
	if path, release, err = f.input.graphFile(s, input); path != input {
		s.converting = limits.PeakRSS()
	}
	if errors.As(err, new(*convert.MemoryError)) {
		err = fmt.Errorf(`%w. The work after the conversion may need more: "sdfs-big convert" and then "info" tell how much`, err)
	}
	return path, release, err
}

// open converts input first if need be. Defer closeGraph.
func (f *anyGraphFlags) open(s *session, input string) (g *scan.Graph, closeGraph func(), err error) {
	if input == "-" {
		return f.file.openStdin(s, func(converted bool) (string, func(), error) {
			if !converted {
				return f.graphFile(s, input)
			}
			for _, flag := range f.input.flags {
				if flag.Changed {
					return "", nil, usagef("standard input is already converted, so --%s cannot apply; give it to convert", flag.Name)
				}
			}
			return spool(s, f.input.opt.TempDir)
		})
	}
	path, release, err := f.graphFile(s, input)
	if err != nil {
		return nil, nil, err
	}
	return f.file.openPath(s, path, release)
}
