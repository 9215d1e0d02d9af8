package main

import (
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func init() { register(newAnalyzeCommand) }

type analyzeFlags struct {
	graph  anyGraphFlags
	search searchFlags
	tree   string
	output string
	format string
	dot    string
	top    int
}

func newAnalyzeCommand(s *session) *cobra.Command {
	f := analyzeFlags{top: 5}
	cmd := &cobra.Command{
		Use:     "analyze GRAPH",
		Aliases: []string{"analyse"},
		Short:   "Find bridges and articulation points, or strong components",
		Long: `Find where GRAPH breaks: its connected, biconnected and 2-edge-connected
components, its bridges and articulation points, ranked by how many vertices
each cuts off, and whether it is bipartite.

This takes two passes over the edges and no search, so -k and --seed change
nothing. With --algo, --root or --dot it searches first, and then makes one
pass. With --tree it makes only that pass, which also verifies the forest.

GRAPH is a converted file, or anything that "convert" reads. Parallel edges are
one edge unless the graph was converted with --multigraph.

-o writes the tables vertices, components, bridges, articulation_points,
biconnected_components and odd_cycle, in your own ids.

On a graph converted with --directed, it finds the weak and strong components,
a topological order, and a cycle if there is one. That takes a few passes, with
no small bound, and stores -k arcs per vertex. The tables are vertices,
components, strong_components, topological_order and cycle.`,
		Example: `  sdfs-big analyze graph.bin
  sdfs-big analyze graph.bin --tree graph.dfs.tsv -o results --format parquet
  sdfs-big analyze examples/network.csv --dot - | dot -Tsvg > network.svg`,
		Args: wantArgs("GRAPH"),
		RunE: func(_ *cobra.Command, args []string) error { return f.run(s, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.tree, "tree", "", "use the forest in `FILE`, or - for standard input, and make no search")
	flags.StringVarP(&f.output, "output", "o", "", "write the tables into `DIR`")
	flags.StringVar(&f.format, "format", "", "of the tables: tsv, csv or parquet; text may add .gz or .zst (default: tsv)")
	flags.StringVar(&f.dot, "dot", "", "draw a small graph for Graphviz in `FILE`, with its weak points marked")
	flags.Var(atLeast(&f.top, 1), "top", "list the `N` most critical bridges and articulation points")
	_ = cmd.MarkFlagDirname("output") // fails only for a flag that does not exist
	f.search.register(s, cmd)
	f.graph.register(cmd)
	return cmd
}

func (f *analyzeFlags) given(flag string) bool { return f.search.cmd.Flags().Changed(flag) }

func (f *analyzeFlags) run(s *session, input string) error {
	// The folder comes first, since the drawing may go into it.
	tables, err := f.prepareTables(s, input)
	if err != nil {
		return err
	}
	defer tables.removeIfUnused()
	drawing, err := f.checkTreeAndDrawing(s, input)
	if err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, input)
	if err != nil {
		return err
	}
	defer closeGraph()
	if err := drawing.Check(g.Vertices(), g.Edges()); err != nil {
		return usagef("--dot: %w", err)
	}
	a := &analyzed{graph: g, searched: &searched{session: s}}
	defer func() { a.close() }()
	if err := f.analyze(s, a, tables); err != nil {
		return err
	}
	debug.FreeOSMemory()
	result, err := a.summarize()
	if err != nil {
		return err
	}
	start := time.Now()
	if err := f.draw(s, a, drawing); err != nil {
		return err
	}
	if a.forest != nil { // the tables need the room
		bigmem.Release(a.forest.Depth)
		a.forest.Depth = nil
	}
	if err := tables.write(s, a); err != nil {
		return err
	}
	written := since(start)
	if err := a.finish(); err != nil {
		return err
	}
	*result.ending() = analyzeEnding{
		LoadSeconds: a.loaded, AnalyzeSeconds: a.took, WriteSeconds: written,
		Seconds: s.elapsed(), PeakRSS: limits.PeakRSS(), Output: f.output,
	}
	return s.printSummary(result)
}

func (f *analyzeFlags) inputs(graph string) []string {
	return append(f.graph.inputs(graph), f.tree)
}

func (f *analyzeFlags) checkTreeAndDrawing(s *session, input string) (drawing treefile.Options, err error) {
	if f.given("tree") {
		if err := checkTreePath(input, f.tree); err != nil {
			return drawing, err
		}
	}
	if !f.given("dot") {
		return drawing, nil
	}
	if drawing.Style, err = table.Choose(f.dot, "dot"); err != nil {
		return drawing, usagef("%w", err)
	}
	return drawing, s.checkOutput(f.dot, f.inputs(input)...)
}

func (f *analyzeFlags) draw(s *session, a *analyzed, opt treefile.Options) (err error) {
	if f.dot == "" {
		return nil
	}
	if a.strong != nil {
		if opt.IDs, err = a.graph.IDs(); err != nil {
			return err
		}
		opt.Arcs = a.graph
		return atomicfile.Write(f.dot, func(file *atomicfile.File) error { return treefile.DrawComponents(s.ctx, file, a.strong, opt) })
	}
	for bridge := range a.cuts.Bridges() {
		opt.Bridges = append(opt.Bridges, core.Edge{U: bridge.U, V: bridge.V})
	}
	for point := range a.cuts.ArticulationPoints() {
		opt.ArticulationPoints = append(opt.ArticulationPoints, point.Vertex)
	}
	return writeTree(s, f.dot, a.graph, a.forest, opt)
}
