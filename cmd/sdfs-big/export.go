package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newExportCommand) }

// kindNames spells each verify.Kind.
var kindNames = []string{verify.Tree: "tree", verify.Back: "back", verify.Forward: "forward", verify.Cross: "cross"}

type exportFlags struct {
	graph  graphFlags
	list   edgeList
	output string
	tree   string
	only   []string
}

func newExportCommand(s *session) *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export GRAPH",
		Short: "List a graph file's edges, and their kinds in a DFS forest",
		Long: `Export writes each edge once, in sorted order. An arc is written tail first,
and is read back as one by convert --directed.

text is one edge a line, in your own ids, separated by a tab. Plain integer ids
get no header; labels get the header "source target" and quotes where they need
them. An output named .csv or .parquet gets that format, and text can be .gz or .zst.

u32 is little-endian uint32 pairs of vertex numbers, 0 to n-1.

--tree adds the column kind: tree or back, and for arcs also forward or cross.
Without its back edges the graph has no cycle, but fewer edges may do as well.
The same pass verifies the forest: a wrong one gives exit status 3 and no file.`,
		Example: `  sdfs-big export graph.bin | head
  sdfs-big export graph.bin --lossless -o edges.tsv.zst
  sdfs-big export graph.bin --format u32 -o edges.u32
  sdfs-big export graph.bin --tree graph.dfs.tsv --only back -o cut.csv`,
		Args: wantArgs("GRAPH"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd.Flags().Changed, args[0]); err != nil {
				return err
			}
			return f.export(s, args[0])
		},
	}
	f.graph.register(cmd)
	s.memoryFlag(cmd)
	f.list.register(cmd, "text, tsv, csv, parquet or u32; tsv and csv may add .gz or .zst (default: text, by extension)")
	cmd.Flags().StringVarP(&f.output, "output", "o", atomicfile.Stdout, "the `FILE` to write, or - for standard output")
	cmd.Flags().StringVar(&f.tree, "tree", "", "give each edge its kind in the DFS forest in `FILE`, or - for standard input")
	cmd.Flags().StringSliceVar(&f.only, "only", nil, "with --tree, list only the edges of these `KINDS`, such as back or tree,forward")
	return cmd
}

func (f *exportFlags) check(given func(flag string) bool, input string) error {
	isUnknown := func(kind string) bool { return !slices.Contains(kindNames, kind) }
	switch {
	case given("only") && !given("tree"):
		return usagef("--only needs --tree, the forest that gives each edge its kind; \"sdfs-big run\" makes one")
	case given("only") && (len(f.only) == 0 || slices.ContainsFunc(f.only, isUnknown)):
		return usagef("--only takes tree, back, forward or cross, or several with commas between")
	case !given("tree"):
		return nil
	case f.list.lossless:
		return usagef("--lossless and --tree contradict each other: the rows that it adds have no kind")
	case f.list.format == pairsFormat && f.only == nil:
		return usagef("--format u32 has no column for the kinds of --tree: pick some with --only, or use another format")
	}
	return checkTreePath(input, f.tree)
}

func (f *exportFlags) export(s *session, path string) error {
	if err := f.list.chooseStyle(f.output); err != nil {
		return err
	}
	if err := s.checkOutput(f.output, path, f.tree); err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, path)
	if err != nil {
		return err
	}
	defer closeGraph()
	result, write := exportSummary{Output: f.output, Vertices: g.Vertices()}, f.writePlain
	if f.tree != "" {
		write = f.writeKinds
	}
	if err := write(s, g, &result); err != nil {
		return err
	}
	result.Seconds, result.PeakRSS = s.elapsed(), limits.PeakRSS()
	return s.printSummary(result)
}

// create calls write with the output, once the list has the ids that it needs.
func (f *exportFlags) create(g *scan.Graph, write func(io.Writer) error) (err error) {
	if f.list.format != pairsFormat {
		if f.list.table.IDs, err = g.IDs(); err != nil {
			return err
		}
	}
	return atomicfile.Write(f.output, func(file *atomicfile.File) error { return write(file) })
}

func (f *exportFlags) writePlain(s *session, g *scan.Graph, result *exportSummary) error {
	var met bitset.Set
	if f.list.lossless {
		met = bitset.New(g.Vertices())
	}
	if err := s.reserve(g, tableMemory(f.list.table.Style, 2).Plus(8*uint64(len(met)))); err != nil {
		return err
	}
	whole, err := extract.Subgraph(g, nil, s.extractOptions(""))
	if err != nil {
		return err
	}
	return f.create(g, func(out io.Writer) (err error) {
		var isolated uint32
		result.Edges, isolated, err = f.list.writeGraph(s, out, whole, met)
		if dropped := g.File().Loops(); err == nil && f.list.lossless && g.Directed() && dropped != uint64(isolated) {
			s.warnf("convert will count a loop for each isolated vertex, %s in all, and not this graph's %s: its file does not say where they were", count(isolated), count(dropped))
		}
		return err
	})
}

func (f *exportFlags) writeKinds(s *session, g *scan.Graph, result *exportSummary) error {
	var wanted []verify.Kind
	for _, name := range f.only {
		kind := verify.Kind(slices.Index(kindNames, name))
		if wanted = append(wanted, kind); kind > verify.Back && !g.Directed() {
			return usagef("--only %s needs a directed graph: every edge of this one is tree or back", name)
		}
	}
	tree, err := readTree(s, g, f.tree, tableMemory(f.list.table.Style, 3).Plus(verify.Memory(g.Vertices())))
	if err != nil {
		return err
	}
	err = f.create(g, func(out io.Writer) error {
		return f.list.write(s, out, nil, kindNames, func(visit kindsVisitor) error {
			return verify.Classify(s.ctx, s.watched(g, "writing"), tree.Parent, tree.Order, wanted, func(batch []core.Edge, kinds []verify.Kind) error {
				result.Edges += uint64(len(batch))
				return visit(batch, kinds)
			})
		})
	})
	return explainGuess(blameTree(g, f.tree, err), tree)
}

// extractOptions must be asked for after the memory is planned, which may lower the threads.
func (s *session) extractOptions(tmp string) extract.Options {
	return extract.Options{Threads: s.threads, TempDir: tmp, Progress: func(step string, done, total uint64) {
		s.progress(step, done, total, progress.Edges)
	}}
}

type exportSummary struct {
	Output   string      `json:"output"`
	Vertices uint32      `json:"vertices"`
	Edges    uint64      `json:"edges"` // those that were listed, each once
	Seconds  seconds     `json:"seconds"`
	PeakRSS  limits.Size `json:"peak_rss_bytes"`
}

func (e exportSummary) rows() []row {
	return []row{{"vertices", count(e.Vertices)}, {"edges", count(e.Edges)}, {"output", e.Output}, {"time", e.Seconds.String()}}
}
