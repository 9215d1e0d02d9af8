package main

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newRunCommand) }

type runFlags struct {
	graph   anyGraphFlags
	search  searchFlags
	output  string
	format  string
	columns []string
	verify  bool
}

func newRunCommand(s *session) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run GRAPH",
		Short: "Build a DFS forest of a graph",
		Long: `Build a depth-first search forest of GRAPH, in a few passes over its edges.
With -k it stores k edges per vertex. Without, it takes the method that should be
fastest within --memory, or else within what -k 5 takes: some k, or the whole
graph in packed rows. "info" shows that choice, and the memory for each k. The
same graph, method, root and seed give the same tree within a release.

GRAPH is a converted file, or anything that "convert" reads.

The tree has the columns vertex, parent and depth, and one row per vertex, in
preorder and in your own ids. A root is its own parent.

On a graph converted with --directed, the forest follows the arcs, and the order
of its rows is part of the answer. There is no small bound on the passes then,
unless all arcs fit in memory.`,
		Example: `  sdfs-big run graph.bin
  sdfs-big run -k 2 --root 42 --verify graph.bin -o tree.tsv.gz
  sdfs-big run graph.bin -o tree.parquet --columns all
  sdfs-big run --memory 8G --checkpoint ckpt --json graph.bin`,
		Args: wantArgs("GRAPH"),
		RunE: func(_ *cobra.Command, args []string) error { return f.run(s, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write the tree to `FILE`, or - for standard output (default: NAME.dfs.tsv)")
	flags.StringVar(&f.format, "format", "", table.FormatHelp)
	flags.StringSliceVar(&f.columns, "columns", nil, treefile.ColumnsHelp)
	flags.BoolVar(&f.verify, "verify", false, "check the tree, in one more pass, before writing it")
	f.search.register(s, cmd)
	f.graph.register(cmd)
	return cmd
}

func (f *runFlags) run(s *session, input string) error {
	tree, err := f.prepareOutput(s, input)
	if err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, input)
	if err != nil {
		return err
	}
	defer closeGraph()
	if err := tree.Check(g.Vertices(), g.Edges()); err != nil {
		return usagef("%w", err)
	}
	found, err := f.search.search(s, g, afterSearch(g, tree, f.verify))
	if err != nil {
		return err
	}
	defer found.close()

	result := runSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed(), Components: found.forest.Components(),
		searchSummary: found.summary, Verified: f.verify, Output: f.output,
	}
	if f.verify {
		start := time.Now()
		if err := verifyOwn(s, g, found.forest); err != nil {
			return err
		}
		result.VerifySeconds = since(start)
	}
	start := time.Now()
	if err := writeTree(s, f.output, g, found.forest, tree); err != nil {
		return err
	}
	result.WriteSeconds = since(start)
	if err := found.finish(); err != nil {
		return err
	}
	result.LoadSeconds, result.Seconds, result.PeakRSS = found.loaded, s.elapsed(), limits.PeakRSS()
	return s.printSummary(result)
}

// prepareOutput settles the output's name and form, and checks it.
func (f *runFlags) prepareOutput(s *session, input string) (treefile.Options, error) {
	style, styleErr := table.Choose(f.output, f.format)
	columns, columnsErr := treefile.ParseColumns(f.columns)
	if err := cmp.Or(styleErr, columnsErr); err != nil {
		return treefile.Options{}, usagef("%w", err)
	}
	if !f.search.cmd.Flags().Changed("output") {
		f.output = defaultOutput(input, ".dfs"+style.Extension())
	}
	return treefile.Options{Style: style, Columns: columns}, s.checkOutput(f.output, f.graph.inputs(input)...)
}

// afterSearch is what run needs beside the forest, to verify it and then to write it.
func afterSearch(g *scan.Graph, tree treefile.Options, verifies bool) job.Need {
	return func(threads int) uint64 {
		if tree.Threads = threads; verifies {
			return max(tree.Memory(g.Vertices()), verify.Memory(g.Vertices()))
		}
		return tree.Memory(g.Vertices())
	}
}

func verifyOwn(s *session, g *scan.Graph, forest *core.Forest) error {
	defer debug.FreeOSMemory()
	s.phase("numbering the tree")
	err := verifyForest(s, g, forest.Parent, forest.Order)
	return blameTree(g, "the search went wrong, which is a bug", err)
}

func writeTree(s *session, path string, g *scan.Graph, forest *core.Forest, opt treefile.Options) (err error) {
	if opt.Graph, opt.Threads = g, s.threads; g.Directed() {
		opt.Arcs = g
	}
	s.phase("loading the ids")
	if opt.IDs, err = g.IDs(); err != nil {
		return err
	}
	s.phase("laying out the tree")
	return atomicfile.Write(path, func(file *atomicfile.File) error {
		return treefile.Write(s.ctx, &watchedWriter{file: file, session: s}, forest, opt)
	})
}

// watchedWriter shows the progress of an output.
type watchedWriter struct {
	file    *atomicfile.File
	session *session
	written uint64
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	w.written += uint64(n)
	w.session.progress("writing", w.written, 0, progress.Bytes)
	return n, err
}

type runSummary struct {
	Vertices   uint32 `json:"vertices"`
	Edges      uint64 `json:"edges"`
	Directed   bool   `json:"directed,omitempty"`
	Components uint32 `json:"components"`
	searchSummary
	LoadSeconds   seconds     `json:"load_seconds"`
	VerifySeconds seconds     `json:"verify_seconds"`
	WriteSeconds  seconds     `json:"write_seconds"`
	Seconds       seconds     `json:"seconds"`
	PeakRSS       limits.Size `json:"peak_rss_bytes"`
	Verified      bool        `json:"verified"`
	Output        string      `json:"output"`
}

func (r runSummary) rows() []row {
	verifying, tree := "", r.Output
	if r.Verified {
		verifying, tree = fmt.Sprintf(", verify %v", r.VerifySeconds), tree+" (verified)"
	}
	rows := []row{{"vertices", count(r.Vertices)}, {"edges", count(r.Edges)}, {treesLabel(r.Directed), count(r.Components)}}
	return append(append(rows, r.searchSummary.rows()...),
		row{"peak memory", fmt.Sprintf("%v (predicted %v)", r.PeakRSS, r.PredictedRSS)},
		row{"time", fmt.Sprintf("%v (load %v, search %v%s, write %v)", r.Seconds, r.LoadSeconds, r.SearchSeconds, verifying, r.WriteSeconds)},
		row{"tree", tree})
}
