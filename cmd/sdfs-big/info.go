package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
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
the same --threads, rounded up so that it can be given to Slurm's --mem. It also
prints the RAM for packed rows, and the method that run chooses without -k, given
the same --memory. For a directed graph it prints all that for analyze too.

It reads only the file's directory and a few blocks. --check reads every byte: it
tests the checksums, the order of edges and ids, and the degrees against the edges.`,
		Example: `  sdfs-big info graph.bin
  sdfs-big info graph.bin --threads 16 -k 8 --json
  sdfs-big info graph.bin --check`,
		Args: wantArgs("GRAPH"),
		RunE: func(_ *cobra.Command, args []string) error { return f.info(s, args[0]) },
	}
	f.graph.register(cmd)
	cmd.Flags().BoolVar(&f.check, "check", false, "read and check the whole file")
	cmd.Flags().VarP(atLeast(&f.k, 1), "k", "k", "also list the RAM for this k")
	s.memoryFlag(cmd)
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
	info := f.describe(s, path, g)
	f.predict(s, g, &info)
	return s.printSummary(info)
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
	return info
}

// predict adds the memory of run with no other flags, and that of analyze with -o.
func (f *infoFlags) predict(s *session, g *scan.Graph, info *infoSummary) {
	ks := slices.Clone(usualKs)
	if f.k > 0 && !slices.Contains(ks, f.k) {
		ks = append(ks, f.k)
		slices.Sort(ks)
	}
	j, search, analysis := s.job(g), job.Search(g, nil), job.DirectedAnalysis(g, nil)
	j.Elsewhere = true
	running := job.Request{After: afterSearch(g, treefile.Options{}, false)}
	analyzing := job.Request{After: (&tableFolder{dir: "any"}).memory(g, summaryBytes(g))}
	memoryOf := func(c job.Choice) memoryForK {
		memory := memoryForK{K: c.K, Bytes: j.Predict(search, running, c)}
		if g.Directed() {
			memory.AnalyzeBytes = j.Predict(analysis, analyzing, c)
		}
		return memory
	}
	for _, k := range ks {
		info.Memory = append(info.Memory, memoryOf(job.Choice{K: k}))
	}
	inRows, err := j.Estimate()
	if err != nil {
		s.warnf("no method can be chosen: %v", err)
		return
	}
	info.Packed, info.Choice = new(memoryOf(inRows)), f.choose(s, j, search, running)
	if g.Directed() {
		info.AnalyzeChoice = f.choose(s, j, analysis, analyzing)
	}
}

// choose returns nil if nothing fits --memory. Without that flag it sets this machine's limits
// aside, since the job may run on another.
func (f *infoFlags) choose(s *session, j *job.Job, m job.Method, r job.Request) *chosenMethod {
	ceiling := limits.Ceiling{Bytes: limits.Unlimited}
	if s.memory > 0 || s.useAll {
		ceiling = s.ceiling()
	}
	c, err := j.Choose(m, r, ceiling)
	if err != nil {
		s.warnf("%v", err)
		return nil
	}
	return &chosenMethod{algorithmOf(j.Graph, c), c.K, min(j.Predict(m, r, c), ceiling.Bytes)}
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
	Packed        *memoryForK    `json:"packed,omitempty"`
	Choice        *chosenMethod  `json:"choice,omitempty"`
	AnalyzeChoice *chosenMethod  `json:"analyze_choice,omitempty"`
}

type chosenMethod struct {
	Algorithm string      `json:"algorithm"`
	K         int         `json:"k"`
	Bytes     limits.Size `json:"bytes"`
}

type spaceSummary struct {
	Name     string `json:"name"`
	Kind     string `json:"kind"`
	Vertices uint32 `json:"vertices"`
}

type memoryForK struct {
	K     int         `json:"k"`
	Bytes limits.Size `json:"bytes"`
	// AnalyzeBytes is for a directed graph, whose analysis has a k too.
	AnalyzeBytes limits.Size `json:"analyze_bytes,omitempty"`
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
	rows = append(rows, i.memoryRows("run", i.Choice, func(m memoryForK) limits.Size { return m.Bytes })...)
	if i.Directed {
		rows = append(rows, i.memoryRows("analyze", i.AnalyzeChoice, func(m memoryForK) limits.Size { return m.AnalyzeBytes })...)
	}
	return rows
}

func (i infoSummary) memoryRows(command string, chosen *chosenMethod, peakOf func(memoryForK) limits.Size) (rows []row) {
	describe := func(peak limits.Size) string { return fmt.Sprintf("%v\t--mem=%s", peak, peak.Flag()) }
	for _, m := range i.Memory {
		rows = append(rows, row{fmt.Sprintf("RAM for %s -k %d", command, m.K), describe(peakOf(m))})
	}
	if i.Packed != nil {
		rows = append(rows, row{fmt.Sprintf("RAM for %s --algo %s", command, packedAlgorithm), describe(peakOf(*i.Packed))})
	}
	if chosen != nil {
		rows = append(rows, row{command + " chooses", withK(chosen.Algorithm, chosen.K)})
	}
	return rows
}
