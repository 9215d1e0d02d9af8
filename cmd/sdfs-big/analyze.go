package main

import (
	"cmp"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/job/table"
	"github.com/sdfs-big/sdfs-big/internal/job/treefile"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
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
		Short:   "Find bridges, articulation points and biconnected components",
		Long: `Find where GRAPH breaks: its connected, biconnected and 2-edge-connected
components, its bridges and articulation points, ranked by how many vertices
each cuts off, and whether it is bipartite.

This takes a DFS forest, from --tree or from a search of its own, and one more
pass over the edges, which also verifies that forest.

GRAPH is a converted file, or anything that "convert" reads. Parallel edges are
one edge unless the graph was converted with --multigraph.

-o writes the tables vertices, bridges, articulation_points,
biconnected_components and odd_cycle, in your own ids.`,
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
	found, err := f.forest(s, g, analysis.Memory(g.Vertices())+tables.memory())
	if err != nil {
		return err
	}
	defer found.close()

	start := time.Now()
	r, err := analysis.Analyze(s.ctx, g, found.forest, analysis.Options{
		Top:      f.top,
		Progress: func(p core.Progress) { s.progress("analyzing", p.Scanned, p.Total, progress.Edges) },
	})
	if err != nil {
		return blameTree(g, cmp.Or(f.tree, "the search went wrong, which is a bug"), err)
	}
	analyzed := since(start)
	debug.FreeOSMemory()
	result, err := summarizeAnalysis(g, r, found)
	if err != nil {
		return err
	}
	start = time.Now()
	if err := f.draw(s, g, found.forest, r, drawing); err != nil {
		return err
	}
	// The tables need the room.
	bigmem.Release(found.forest.Depth)
	found.forest.Depth = nil
	if err := tables.write(s, g, r); err != nil {
		return err
	}
	result.AnalyzeSeconds, result.WriteSeconds, result.Output = analyzed, since(start), f.output
	if err := found.finish(); err != nil {
		return err
	}
	result.Seconds, result.PeakRSS = s.elapsed(), limits.PeakRSS()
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
		for _, flag := range []string{"k", "root", "algo", "seed", "max-passes", "checkpoint"} {
			if f.given(flag) {
				s.warnf("--%s has no effect: with --tree there is no search", flag)
			}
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

// forest searches, or reads --tree, with room for after bytes beside the forest.
func (f *analyzeFlags) forest(s *session, g *scan.Graph, after uint64) (*searched, error) {
	if f.tree == "" {
		return f.search.search(s, g, after)
	}
	const depthAndOrder = 8
	parent, err := readTree(s, g, f.tree, depthAndOrder*uint64(g.Vertices())+after)
	if err != nil {
		return nil, err
	}
	forest, err := core.NewForest(parent, 0)
	debug.FreeOSMemory()
	if err != nil {
		// The verifier names a vertex on the cycle, before it reads any edge.
		return nil, blameTree(g, f.tree, cmp.Or(verify.Forest(s.ctx, g, parent), err))
	}
	return &searched{forest: forest, loaded: s.elapsed(), session: s}, nil
}

func (f *analyzeFlags) draw(s *session, g *scan.Graph, forest *core.Forest, r *analysis.Result, opt treefile.Options) error {
	if f.dot == "" {
		return nil
	}
	for bridge := range r.Bridges() {
		opt.Bridges = append(opt.Bridges, core.Edge{U: bridge.U, V: bridge.V})
	}
	for point := range r.ArticulationPoints() {
		opt.ArticulationPoints = append(opt.ArticulationPoints, point.Vertex)
	}
	return writeTree(s, f.dot, g, forest, opt)
}
