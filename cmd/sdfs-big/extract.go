package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newExtractCommand) }

// graphFormat is the --format of a graph file.
const graphFormat = "bin"

type extractFlags struct {
	graph            anyGraphFlags
	search           searchFlags
	list             edgeList
	output, by, keep string
	containing       []string
	minSize, maxSize int
	shards           int
	largest          bool
	condense         bool
}

func newExtractCommand(s *session) *cobra.Command {
	f := extractFlags{by: byComponent}
	cmd := &cobra.Command{
		Use:   "extract GRAPH -o OUT",
		Short: "Write chosen components, or a subgraph, as a graph of their own",
		Long: `Write some parts of GRAPH: their vertices, in your own ids, and the edges within
each. --by says what a part is. Every part is chosen, unless --largest,
--containing, --min-size or --max-size narrows the choice.

GRAPH is a converted file, or anything that "convert" reads.

OUT is a graph file if it ends in .bin, and otherwise an edge list as "export"
writes it. With --shards it is a folder of the files shard-0.bin, shard-1.bin
and so on, and of the table _parts.tsv, which says where each part is.`,
		Example: `  sdfs-big extract graph.bin --largest -o giant.bin
  sdfs-big extract crawl.bin --by strong --containing 42 -o core.csv
  sdfs-big extract graph.bin --min-size 2 --shards 64 -o shards
  sdfs-big extract graph.bin --keep ids.txt -o subgraph.bin
  sdfs-big extract crawl.bin --condense -o dag.bin`,
		Args: wantArgs("GRAPH"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(f.check(cmd.Flags().Changed, args[0]), f.chooseFormat()); err != nil {
				return err
			}
			return f.run(s, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "the file `OUT` to write, - for standard output, or with --shards a folder")
	choiceFlag(cmd, &f.by, "by", "what a part is", byComponent, byStrong, byTwoEdge, byBiconnected)
	flags.BoolVar(&f.largest, "largest", false, "only the part with the most vertices")
	flags.StringArrayVar(&f.containing, "containing", nil, "only the part that has the vertex with this `ID`; may be repeated")
	flags.Var(atLeast(&f.minSize, 0), "min-size", "only the parts with at least `N` vertices")
	flags.Var(atLeast(&f.maxSize, 1), "max-size", "only the parts with at most `N` vertices")
	flags.Var(atLeast(&f.shards, 1), "shards", "deal whole parts into `N` files of about equally many edges")
	flags.StringVar(&f.keep, "keep", "", "write the subgraph on the vertices listed in `FILE`, or - for standard input")
	flags.BoolVar(&f.condense, "condense", false, "write the graph of the strong components, by their numbers from analyze")
	f.list.register(cmd, "bin, tsv, csv, parquet or u32; tsv and csv may add .gz or .zst (default: by extension, or bin for shards)")
	// No forest is built, so only some flags of a search have a meaning.
	search := &cobra.Command{}
	f.search.register(s, search)
	for _, name := range []string{"k", "max-passes", "checkpoint", "checkpoint-interval", "memory"} {
		flags.AddFlag(search.Flags().Lookup(name))
	}
	cmd.PreRunE = search.PreRunE
	f.graph.register(cmd)
	return cmd
}

// check refuses flags that contradict each other, whatever the graph.
func (f *extractFlags) check(given func(flag string) bool, input string) error {
	if f.condense && !given("by") {
		f.by = byStrong
	}
	narrowing := []string{"containing", "min-size", "max-size", "shards"}
	for _, rule := range []struct {
		flag, reason string
		applies      bool
		excludes     []string
	}{
		{"keep", "the file alone says which vertices stay", given("keep"), append(narrowing, "largest", "by", "condense")},
		{"condense", "it takes every strong component; extract the parts first", f.condense, append(narrowing, "largest")},
		{"by biconnected", "those parts overlap, so only --largest can choose one", f.by == byBiconnected, narrowing},
		{"largest", "each names a part", f.largest, []string{"containing"}},
	} {
		if i := slices.IndexFunc(rule.excludes, given); rule.applies && i >= 0 {
			return usagef("--%s and --%s contradict each other: %s", rule.flag, rule.excludes[i], rule.reason)
		}
	}
	switch {
	case !given("output"):
		return usagef("missing -o OUT: a graph file such as part.bin, an edge list, or - for standard output")
	case f.condense && f.by != byStrong:
		return usagef("--condense and --by %s contradict each other: only strong components are condensed", f.by)
	case f.by == byBiconnected && !f.largest:
		return usagef("--by biconnected needs --largest, since those parts overlap; \"analyze -o\" lists them all")
	case f.maxSize > 0 && f.minSize > f.maxSize:
		return usagef("--min-size %d and --max-size %d contradict each other", f.minSize, f.maxSize)
	case f.shards > extract.MaxShards:
		return usagef("--shards %d is over the limit of %d; a shard can hold any number of parts", f.shards, extract.MaxShards)
	case f.keep == "-" && input == "-":
		return usagef("the graph and --keep cannot both come from standard input")
	case given("keep") && f.keep != "-":
		_, err := os.Stat(f.keep) // before a graph is converted for nothing
		return err
	}
	return nil
}

func (f *extractFlags) chooseFormat() error {
	name, l := f.output, &f.list
	if f.shards > 0 {
		name, l.format = "", cmp.Or(l.format, graphFormat)
	}
	// The name may end in .u32.gz.
	bare := unpack.BareName(name)
	extension := strings.ToLower(filepath.Ext(bare))
	if extension == "."+graphFormat || extension == "."+pairsFormat {
		l.format = cmp.Or(l.format, extension[1:])
	}
	if l.format == graphFormat && bare != name {
		return usagef("a graph file is compressed inside: leave out %s", filepath.Ext(name))
	}
	if l.format == graphFormat {
		return nil
	}
	return l.chooseStyle(name)
}

func (f *extractFlags) run(s *session, input string) (err error) {
	if tmp := f.graph.input.opt.TempDir; tmp != "" {
		trial, err := atomicfile.Scratch(tmp) // the real one comes only after the work
		if err != nil {
			return err
		}
		trial.Close()
	}
	inputs := append(f.graph.inputs(input), f.keep)
	var folder *atomicfile.Folder
	if f.shards == 0 {
		err = s.checkOutput(f.output, inputs...)
	} else if folder, err = createShardFolder(f.output, inputs); err == nil {
		defer folder.Discard()
	}
	if err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, input)
	if err != nil {
		return err
	}
	defer closeGraph()
	result := &extractSummary{Directed: g.Directed(), Output: f.output}
	part, found, err := f.findParts(s, g, result)
	if err != nil {
		return err
	}
	defer found.close()
	if f.list.format != graphFormat && f.list.format != pairsFormat && !f.condense {
		s.phase("loading the ids")
		if f.list.table.IDs, err = g.IDs(); err != nil {
			return err
		}
	}
	if folder != nil {
		err = f.writeShards(s, g, part, folder, result)
	} else {
		err = f.writeOne(s, g, part, result)
	}
	if err != nil {
		return err
	}
	if result.isolated > 0 && !f.list.lossless {
		s.warnf("an edge list leaves out the vertices that have no edge in it, here %s of %s; a .bin file keeps them, and so does --lossless",
			count(result.isolated), count(result.Vertices))
	}
	if err := found.finish(); err != nil {
		return err
	}
	result.Seconds, result.PeakRSS = s.elapsed(), limits.PeakRSS()
	return s.printSummary(result)
}

// memory is the need of all that follows once the parts are known.
func (f *extractFlags) memory(g *scan.Graph) job.Need {
	return func(threads int) uint64 {
		opt, list := extract.Options{Threads: threads}, uint64(0)
		if f.list.format != graphFormat {
			list = tableMemory(f.list.table.Style, 2)(threads) + uint64(g.Vertices())/8
		}
		switch {
		case f.condense:
			return list + extract.CondensationMemory(g, opt)
		case f.shards > 0:
			return max(list, tableMemory(table.Style{}, shardTableColumns)(threads)) + extract.DealMemory(g, f.shards, opt)
		}
		return list + extract.SubgraphMemory(g, opt)
	}
}

func (f *extractFlags) writeOne(s *session, g *scan.Graph, part []uint32, result *extractSummary) error {
	derive := extract.Subgraph
	if f.condense {
		derive = extract.Condensation
	}
	made, err := derive(g, part, s.extractOptions(f.graph.input.opt.TempDir))
	if err != nil {
		return err
	}
	result.Passes++
	return atomicfile.Write(f.output, func(file *atomicfile.File) error { return f.write(s, file, made, result) })
}

// write writes g in the chosen format, and adds it to the result.
func (f *extractFlags) write(s *session, out io.Writer, g *extract.Graph, result *extractSummary) (err error) {
	var edges uint64
	var isolated uint32
	if f.list.format == graphFormat {
		edges, err = g.Write(s.ctx, out)
	} else {
		edges, isolated, err = f.list.writeGraph(s, out, g, bitset.New(g.Vertices()))
	}
	result.Vertices, result.Edges, result.isolated = result.Vertices+g.Vertices(), result.Edges+edges, result.isolated+isolated
	if f.shards > 0 {
		result.ShardEdges = append(result.ShardEdges, edges)
	}
	return err
}

// extractSummary counts the vertices and edges of the output.
type extractSummary struct {
	Vertices     uint32      `json:"vertices"`
	Edges        uint64      `json:"edges"`
	Directed     bool        `json:"directed,omitempty"`
	Parts        uint32      `json:"parts"`
	Shards       int         `json:"shards,omitempty"`
	ShardEdges   []uint64    `json:"shard_edges,omitempty"`
	Passes       int         `json:"passes"`
	Output       string      `json:"output"`
	PredictedRSS limits.Size `json:"predicted_rss_bytes"`
	PeakRSS      limits.Size `json:"peak_rss_bytes"`
	Seconds      seconds     `json:"seconds"`

	isolated uint32 // counted only for an edge list
}

func (e *extractSummary) rows() []row {
	rows := []row{{"parts", count(e.Parts)}, {"vertices", count(e.Vertices)}, {"edges", count(e.Edges)}}
	if e.Shards > 0 {
		rows = append(rows, row{"shards", fmt.Sprintf("%s, of %s to %s edges", count(e.Shards), count(slices.Min(e.ShardEdges)), count(slices.Max(e.ShardEdges)))})
	}
	return append(rows, row{"passes", count(e.Passes)}, row{"output", e.Output},
		row{"peak memory", fmt.Sprintf("%v (predicted %v)", e.PeakRSS, e.PredictedRSS)}, row{"time", e.Seconds.String()})
}
