package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newInfoCommand) }

var usualKs = []int{1, 2, 3, 4, core.DefaultK, 10, 20}

type infoFlags struct {
	graph graphFlags
	check bool
	k     int
}

func newInfoCommand(s *session) *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Describe a graph file, and the RAM that a search of it needs",
		Long: `Info prints a graph file's size and ids, and for each k the peak RAM of run with
the same --threads, rounded up so that it can be given to Slurm's --mem. For a
directed graph it also prints that of analyze.

It reads only the file's directory. --check reads every byte: it tests the
checksums, the order of edges and ids, and the degrees against the edges.`,
		Example: `  sdfs-big info graph.bin
  sdfs-big info graph.bin --threads 16 -k 8 --json
  sdfs-big info graph.bin --check`,
		Args: wantArgs("GRAPH"),
		RunE: func(_ *cobra.Command, args []string) error { return f.info(s, args[0]) },
	}
	f.graph.register(cmd)
	cmd.Flags().BoolVar(&f.check, "check", false, "read and check the whole file")
	cmd.Flags().VarP(atLeast(&f.k, 1), "k", "k", "also list the RAM for this k")
	return cmd
}

func (f *infoFlags) info(s *session, path string) error {
	g, closeGraph, err := f.graph.open(s, path)
	if err != nil {
		return err
	}
	defer closeGraph()
	if f.check {
		peak := limits.Runtime + limits.Size(g.Memory()+degreeBytes(g.Directed())*uint64(g.Vertices()))
		if err := limits.Require("--check", peak, s.ceiling()); err != nil {
			return err
		}
		checked := func(edges uint64) { s.progress("checking", edges, g.Edges(), progress.Edges) }
		if err := g.Check(s.ctx, checked); err != nil {
			return err
		}
	}
	return s.printSummary(f.describe(s, path, g))
}

// degreeBytes is the memory of one vertex's degree, or of its in-degree and out-degree.
func degreeBytes(directed bool) uint64 {
	if directed {
		return 8
	}
	return 4
}

func (f *infoFlags) describe(s *session, path string, g *scan.Graph) infoSummary {
	file := g.File()
	info := infoSummary{
		fileSummary:   newFileSummary(path, g.Vertices(), g.Edges(), file.Size(), g.Directed()),
		FormatVersion: binfmt.Version,
		Fingerprint:   fmt.Sprintf("%016x", file.Fingerprint()),
		Blocks:        len(file.EdgeBlocks()),
		Checked:       f.check,
		Threads:       s.threads,
	}
	if g.Directed() {
		info.Loops = new(file.Loops())
	}
	marks, recorded := file.ParallelBlocks()
	info.Multigraph = recorded
	for i := range marks {
		info.ParallelEdges += uint64(marks[i].Edges())
	}
	for _, space := range file.Spaces() {
		info.Spaces = append(info.Spaces, spaceSummary{space.Name, space.Kind.String(), space.Count})
	}
	ks := slices.Clone(usualKs)
	if f.k > 0 && !slices.Contains(ks, f.k) {
		ks = append(ks, f.k)
		slices.Sort(ks)
	}
	for _, k := range ks {
		memory := memoryForK{K: k, Bytes: uint64(runMemory(s, g, k))}
		if g.Directed() {
			memory.AnalyzeBytes = uint64(directedAnalysisMemory(s, g, k))
		}
		info.Memory = append(info.Memory, memory)
	}
	return info
}

type infoSummary struct {
	fileSummary
	Loops         *uint64        `json:"loops,omitempty"` // only a directed file records them
	FormatVersion int            `json:"format_version"`
	Fingerprint   string         `json:"fingerprint"`
	Blocks        int            `json:"blocks"`
	Spaces        []spaceSummary `json:"id_spaces"`
	Multigraph    bool           `json:"multigraph"`
	ParallelEdges uint64         `json:"parallel_edges"`
	Checked       bool           `json:"checked"`
	Threads       int            `json:"threads"`
	Memory        []memoryForK   `json:"memory"`
}

type spaceSummary struct {
	Name     string `json:"name"`
	Kind     string `json:"kind"`
	Vertices uint32 `json:"vertices"`
}

type memoryForK struct {
	K     int    `json:"k"`
	Bytes uint64 `json:"bytes"`
	// AnalyzeBytes is for a directed graph, whose analysis has a k too.
	AnalyzeBytes uint64 `json:"analyze_bytes,omitempty"`
}

func (i infoSummary) rows() []row {
	rows := i.fileSummary.rows()
	if i.Loops != nil {
		rows = append(rows, row{"loops dropped", count(*i.Loops)})
	}
	for _, space := range i.Spaces {
		ids := space.Kind
		if len(i.Spaces) > 1 {
			ids = fmt.Sprintf("%s %s in space %q", count(space.Vertices), space.Kind, space.Name)
		}
		rows = append(rows, row{"ids", ids})
	}
	if i.Multigraph {
		rows = append(rows, row{"parallel edges", count(i.ParallelEdges)})
	}
	rows = append(rows, row{"format", fmt.Sprintf("version %d, fingerprint %s", i.FormatVersion, i.Fingerprint)})
	if i.Checked {
		rows = append(rows, row{"check", "passed"})
	}
	var analyzing []row
	for _, m := range i.Memory {
		rows = append(rows, memoryRow("run", m.K, m.Bytes))
		if m.AnalyzeBytes > 0 {
			analyzing = append(analyzing, memoryRow("analyze", m.K, m.AnalyzeBytes))
		}
	}
	return append(rows, analyzing...)
}

func memoryRow(command string, k int, bytes uint64) row {
	peak := limits.Size(bytes)
	return row{fmt.Sprintf("RAM for %s -k %d", command, k), fmt.Sprintf("%v\t--mem=%s", peak, peak.Flag())}
}
