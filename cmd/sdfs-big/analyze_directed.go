package main

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// directedTables lists what analyze -o writes for a directed graph. They and the drawing
// allocate at most directedTableBytes per vertex at a time.
var directedTables = []namedTable[*directed.Components]{
	{"vertices", writeDirectedVertices},
	{"strong_components", writeStrongComponents},
	{"topological_order", writeTopologicalOrder},
	{"cycle", func(c *directed.Components, _ uint32, sink tableSink) error { return writeCycle(c.Cycle, sink) }},
}

const directedTableBytes = 8

// runDirected is the rest of run, for a directed graph.
func (f *analyzeFlags) runDirected(s *session, g *scan.Graph, tables *tableFolder, drawing treefile.Options) error {
	if err := f.checkDirected(s, g); err != nil {
		return err
	}
	var c *directed.Components
	found, err := f.search.perform(s, g, job.DirectedAnalysis(s.arcs(g), &c), tables.memory().Plus(directedTableBytes*uint64(g.Vertices())))
	if err != nil {
		return err
	}
	defer found.close()
	start := time.Now()
	result, err := summarizeDirected(g, c, found)
	if err != nil {
		return err
	}
	if err := f.drawDirected(s, g, c, drawing); err != nil {
		return err
	}
	if err := writeTables(s, g, tables, directedTables, c); err != nil {
		return err
	}
	result.WriteSeconds, result.Output = since(start), f.output
	if err := found.finish(); err != nil {
		return err
	}
	result.Seconds, result.PeakRSS = s.elapsed(), limits.PeakRSS()
	return s.printSummary(result)
}

// directedAnalysisMemory is the peak that analyze predicts for g with only -k and -o given.
func directedAnalysisMemory(s *session, g *scan.Graph, k int) limits.Size {
	writing := tableMemory(table.Style{}, len(vertexColumns)).Plus(directedTableBytes * uint64(g.Vertices()))
	return s.job(g).Predict(job.DirectedAnalysis(g, nil), job.Request{K: k, After: writing})
}

// checkDirected deals with the flags that are about a forest, of which the components of a
// directed graph need none. A tree that is given is still verified.
func (f *analyzeFlags) checkDirected(s *session, g *scan.Graph) error {
	if err := f.search.checkDirected(); err != nil {
		return err
	}
	for _, flag := range []string{"algo", "root", "top"} {
		if f.given(flag) {
			s.warnf("--%s has no effect on the analysis of a directed graph", flag)
		}
	}
	if f.tree == "" {
		return nil
	}
	s.notef("the analysis of a directed graph needs no forest, so --tree is only verified")
	defer debug.FreeOSMemory()
	return new(verifySummary).check(s, g, f.tree)
}

func (f *analyzeFlags) drawDirected(s *session, g *scan.Graph, c *directed.Components, opt treefile.Options) (err error) {
	if f.dot == "" {
		return nil
	}
	if opt.IDs, err = g.IDs(); err != nil {
		return err
	}
	opt.Arcs = g
	return atomicfile.Write(f.dot, func(file *atomicfile.File) error { return treefile.DrawComponents(s.ctx, file, c, opt) })
}

var (
	strongColumn = table.Column{Name: "strong_component"}
	levelColumn  = table.Column{Name: "level"}
)

func writeDirectedVertices(c *directed.Components, n uint32, sink tableSink) error {
	columns := []table.Column{vertexColumn, {Name: "component"}, strongColumn, levelColumn}
	return sink(table.Table{Columns: columns, Count: n, Fill: func(first uint32, cells [][]uint32) {
		for i := range cells[0] {
			cells[0][i] = first + uint32(i)
		}
		copy(cells[1], c.Weak[first:])
		copy(cells[2], c.Strong[first:])
		copy(cells[3], c.Level[first:])
	}})
}

func writeStrongComponents(c *directed.Components, _ uint32, sink tableSink) error {
	size, lowest := bigmem.Make[uint32](int(c.StrongCount)), bigmem.Make[uint32](int(c.StrongCount))
	for v, strong := range slices.Backward(c.Strong) {
		size[strong]++
		lowest[strong] = uint32(v)
	}
	columns := []table.Column{strongColumn, {Name: "size"}, levelColumn, {Name: "first_vertex", Vertex: true}}
	return sink(table.Table{Columns: columns, Count: c.StrongCount, Fill: func(first uint32, cells [][]uint32) {
		copy(cells[1], size[first:])
		copy(cells[3], lowest[first:])
		for i, v := range cells[3] {
			cells[0][i], cells[2][i] = first+uint32(i), c.Level[v]
		}
	}})
}

// writeTopologicalOrder sorts the vertices by strong component, by counting.
func writeTopologicalOrder(c *directed.Components, n uint32, sink tableSink) error {
	next, order := bigmem.Make[uint32](int(c.StrongCount)+1), bigmem.Make[uint32](int(n))
	for _, strong := range c.Strong {
		next[strong+1]++
	}
	for strong := range c.StrongCount {
		next[strong+1] += next[strong]
	}
	for v, strong := range c.Strong {
		order[next[strong]] = uint32(v)
		next[strong]++
	}
	return sink(table.Table{Columns: []table.Column{vertexColumn, strongColumn}, Count: n, Fill: func(first uint32, cells [][]uint32) {
		copy(cells[0], order[first:])
		for i, v := range cells[0] {
			cells[1][i] = c.Strong[v]
		}
	}})
}

// directedSummary gives ids as strings, since a JSON number cannot hold them all.
type directedSummary struct {
	Vertices        uint32      `json:"vertices"`
	Edges           uint64      `json:"edges"`
	Directed        bool        `json:"directed"`
	Loops           uint64      `json:"loops"`
	Components      uint32      `json:"components"`
	LargestWeak     uint32      `json:"largest_component"`
	Strong          uint32      `json:"strong_components"`
	LargestStrong   uint32      `json:"largest_strong_component"`
	LongestPath     uint32      `json:"longest_path"`
	Acyclic         bool        `json:"acyclic"`
	CycleLength     int         `json:"cycle_length"`
	Cycle           []string    `json:"cycle,omitempty"`
	K               int         `json:"k"`
	Seed            uint64      `json:"seed"`
	Threads         int         `json:"threads"`
	Passes          int         `json:"passes"`
	PeakStoredEdges uint64      `json:"peak_stored_edges"`
	PredictedRSS    limits.Size `json:"predicted_rss_bytes"`
	analyzeEnding
}

func summarizeDirected(g *scan.Graph, c *directed.Components, found *searched) (*directedSummary, error) {
	work := found.summary
	d := &directedSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Directed: true, Loops: g.File().Loops(),
		Components: c.WeakCount, LargestWeak: c.LargestWeak, Strong: c.StrongCount, LargestStrong: c.LargestStrong,
		LongestPath: c.LongestPath, Acyclic: len(c.Cycle) == 0, CycleLength: len(c.Cycle),
		K: work.K, Seed: work.Seed, Threads: work.Threads, Passes: work.Passes, PeakStoredEdges: work.PeakStoredEdges,
		PredictedRSS: work.PredictedRSS, analyzeEnding: analyzeEnding{LoadSeconds: found.loaded, AnalyzeSeconds: work.SearchSeconds},
	}
	if d.Acyclic || d.CycleLength > maxCycleInJSON {
		return d, nil
	}
	ids, err := g.IDs()
	if err != nil {
		return nil, err
	}
	for _, v := range c.Cycle {
		d.Cycle = append(d.Cycle, ids.Name(v))
	}
	return d, nil
}

func (d *directedSummary) rows() []row {
	rows := []row{
		{"vertices", count(d.Vertices)},
		{"arcs", count(d.Edges)},
		{"loops dropped", count(d.Loops)},
		{"weak components", tally(d.Components, d.LargestWeak)},
		{"strong components", tally(d.Strong, d.LargestStrong)},
		{"longest path", count(d.LongestPath) + " (in arcs between strong components)"},
		{"acyclic", d.acyclic()},
		{"passes", fmt.Sprintf("%d, with k=%d", d.Passes, d.K)},
		{"peak memory", fmt.Sprintf("%v (predicted %v)", d.PeakRSS, d.PredictedRSS)},
		{"time", fmt.Sprintf("%v (load %v, analyze %v, write %v)", d.Seconds, d.LoadSeconds, d.AnalyzeSeconds, d.WriteSeconds)},
	}
	if d.Output != "" {
		rows = append(rows, row{"tables", d.Output})
	}
	return rows
}

func (d *directedSummary) acyclic() string {
	switch {
	case d.Acyclic && d.Loops > 0:
		return "yes, but for the loops"
	case d.Acyclic:
		return "yes"
	case d.CycleLength > maxCycleInText:
		return fmt.Sprintf("no: a cycle has %s vertices (-o lists them)", count(d.CycleLength))
	}
	var path strings.Builder
	for _, id := range d.Cycle {
		path.WriteString(shown(id) + " -> ")
	}
	return "no: " + path.String() + shown(d.Cycle[0])
}
