package main

import (
	"fmt"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// A longer cycle is left to its table.
const (
	maxCycleInJSON = 10000
	maxCycleInText = 9
)

// analyzeSummary gives ids as strings, since a JSON number cannot hold them all.
type analyzeSummary struct {
	Vertices           uint32           `json:"vertices"`
	Edges              uint64           `json:"edges"`
	Components         uint32           `json:"components"`
	Bridges            uint32           `json:"bridges"`
	ArticulationPoints uint32           `json:"articulation_points"`
	Biconnected        uint32           `json:"biconnected_components"`
	TwoEdge            uint32           `json:"two_edge_components"`
	Bipartite          bool             `json:"bipartite"`
	LargestComponent   uint32           `json:"largest_component"`
	LargestBiconnected uint32           `json:"largest_biconnected_component"`
	LargestTwoEdge     uint32           `json:"largest_two_edge_component"`
	ComponentSizes     histogram        `json:"component_sizes"`
	CriticalPoints     []criticalPoint  `json:"critical_articulation_points"`
	CriticalBridges    []criticalBridge `json:"critical_bridges"`
	OddCycleLength     int              `json:"odd_cycle_length"`
	OddCycle           []string         `json:"odd_cycle,omitempty"`
	*searchSummary                      // nil with --tree
	analyzeEnding
}

// analyzeEnding is the last part of the summary, for directed graphs too.
type analyzeEnding struct {
	LoadSeconds    seconds     `json:"load_seconds"`
	AnalyzeSeconds seconds     `json:"analyze_seconds"`
	WriteSeconds   seconds     `json:"write_seconds"`
	Seconds        seconds     `json:"seconds"`
	PeakRSS        limits.Size `json:"peak_rss_bytes"`
	Output         string      `json:"output,omitempty"`
}

type criticalPoint struct {
	Vertex  string `json:"vertex"`
	CutsOff uint32 `json:"cuts_off"`
	Pieces  uint32 `json:"pieces"`
}

type criticalBridge struct {
	Source  string `json:"source"`
	Target  string `json:"target"`
	CutsOff uint32 `json:"cuts_off"`
}

// analysisSummary is the summary of either kind of graph.
type analysisSummary interface {
	summary
	ending() *analyzeEnding
}

func (e *analyzeEnding) ending() *analyzeEnding { return e }

// summarize leaves the ending to be filled in.
func (a *analyzed) summarize() (analysisSummary, error) {
	cycle := a.cycle()
	isNamed := len(cycle) > 0 && len(cycle) <= maxCycleInJSON
	var ids *binfmt.IDs
	var err error
	if isNamed || a.cuts != nil { // else the ids may never be needed
		if ids, err = a.graph.IDs(); err != nil {
			return nil, err
		}
	}
	var names []string
	for i := 0; isNamed && i < len(cycle); i++ {
		names = append(names, ids.Name(cycle[i]))
	}
	if a.strong != nil {
		return a.summarizeDirected(len(cycle), names), nil
	}
	g, r := a.graph, a.cuts
	result := &analyzeSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Bipartite: r.Bipartite,
		Bridges: r.BridgeCount, ArticulationPoints: r.ArticulationPointCount,
		Components: r.Components.Count, LargestComponent: r.Components.Largest,
		Biconnected: r.Biconnected.Count, LargestBiconnected: r.Biconnected.Largest,
		TwoEdge: r.TwoEdge.Count, LargestTwoEdge: r.TwoEdge.Largest,
		ComponentSizes: histogramOf(r.ComponentSizes()), OddCycleLength: len(cycle), OddCycle: names,
		CriticalPoints: []criticalPoint{}, CriticalBridges: []criticalBridge{},
	}
	if a.summary.Algorithm != "" {
		result.searchSummary = &a.summary
	}
	for _, p := range r.CriticalPoints {
		result.CriticalPoints = append(result.CriticalPoints, criticalPoint{ids.Name(p.Vertex), p.CutsOff, p.Pieces})
	}
	for _, b := range r.CriticalBridges {
		result.CriticalBridges = append(result.CriticalBridges, criticalBridge{ids.Name(b.U), ids.Name(b.V), b.CutsOff})
	}
	return result, nil
}

// tally describes n components.
func tally(n, largest uint32) string {
	if n == 0 {
		return "0"
	}
	return fmt.Sprintf("%s (largest %s)", count(n), count(largest))
}

func (a *analyzeSummary) rows() []row {
	rows := []row{
		{"vertices", count(a.Vertices)},
		{"edges", count(a.Edges)},
		{"components", tally(a.Components, a.LargestComponent)},
		{"  by size", a.ComponentSizes.String()},
		{"biconnected components", tally(a.Biconnected, a.LargestBiconnected)},
		{"2-edge-connected components", tally(a.TwoEdge, a.LargestTwoEdge)},
		{"articulation points", count(a.ArticulationPoints)},
	}
	for _, p := range a.CriticalPoints {
		rows = append(rows, row{"  " + shown(p.Vertex), "cuts off " + count(p.CutsOff)})
	}
	rows = append(rows, row{"bridges", count(a.Bridges)})
	for _, b := range a.CriticalBridges {
		rows = append(rows, row{"  " + shown(b.Source) + " -- " + shown(b.Target), "cuts off " + count(b.CutsOff)})
	}
	rows = append(rows, row{"bipartite", a.bipartite()})
	if a.searchSummary == nil {
		return append(rows, a.analyzeEnding.rows(0, "")...)
	}
	purpose, step := "search", "search"
	if a.Algorithm == twoPassAlgorithm {
		purpose, step = "find a spanning forest", "forest"
	}
	rows = append(rows, row{"passes", fmt.Sprintf("%d to %s, 1 to analyze", a.Passes, purpose)})
	return append(rows, a.analyzeEnding.rows(a.PredictedRSS, fmt.Sprintf(", %s %v", step, a.SearchSeconds))...)
}

// rows leaves out a prediction of 0. searching goes among the times.
func (e *analyzeEnding) rows(predicted limits.Size, searching string) []row {
	rows := []row{
		{"peak memory", e.PeakRSS.String()},
		{"time", fmt.Sprintf("%v (load %v%s, analyze %v, write %v)", e.Seconds, e.LoadSeconds, searching, e.AnalyzeSeconds, e.WriteSeconds)},
	}
	if predicted > 0 {
		rows[0].value += fmt.Sprintf(" (predicted %v)", predicted)
	}
	if e.Output != "" {
		rows = append(rows, row{"tables", e.Output})
	}
	return rows
}

func (a *analyzeSummary) bipartite() string {
	switch {
	case a.Bipartite:
		return "yes"
	case a.OddCycleLength > maxCycleInText:
		return fmt.Sprintf("no: an odd cycle has %s vertices (-o lists them)", count(a.OddCycleLength))
	}
	var names []string
	for _, id := range a.OddCycle {
		names = append(names, shown(id))
	}
	return "no: odd cycle " + strings.Join(names, ", ")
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
	WeakSizes       histogram   `json:"component_sizes"`
	StrongSizes     histogram   `json:"strong_component_sizes"`
	LongestPath     uint32      `json:"longest_path"`
	Acyclic         bool        `json:"acyclic"`
	CycleLength     int         `json:"cycle_length"`
	Cycle           []string    `json:"cycle,omitempty"`
	Algorithm       string      `json:"algorithm"`
	K               int         `json:"k"`
	Seed            uint64      `json:"seed"`
	Threads         int         `json:"threads"`
	Passes          int         `json:"passes"`
	PeakStoredEdges uint64      `json:"peak_stored_edges"`
	PredictedRSS    limits.Size `json:"predicted_rss_bytes"`
	analyzeEnding
}

func (a *analyzed) summarizeDirected(cycleLength int, cycle []string) *directedSummary {
	g, c, work := a.graph, a.strong, a.summary
	return &directedSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Directed: true, Loops: g.File().Loops(),
		Components: c.WeakCount, LargestWeak: c.LargestWeak, WeakSizes: histogramOfLabels(c.Weak, c.WeakCount),
		Strong: c.StrongCount, LargestStrong: c.LargestStrong, StrongSizes: histogramOfLabels(c.Strong, c.StrongCount),
		LongestPath: c.LongestPath, Acyclic: cycleLength == 0, CycleLength: cycleLength, Cycle: cycle,
		Algorithm: work.Algorithm, K: work.K, Seed: work.Seed, Threads: work.Threads, Passes: work.Passes, PeakStoredEdges: work.PeakStoredEdges,
		PredictedRSS: work.PredictedRSS,
	}
}

func (d *directedSummary) rows() []row {
	return append([]row{
		{"vertices", count(d.Vertices)},
		{"arcs", count(d.Edges)},
		{"loops dropped", count(d.Loops)},
		{"weak components", tally(d.Components, d.LargestWeak)},
		{"  by size", d.WeakSizes.String()},
		{"strong components", tally(d.Strong, d.LargestStrong)},
		{"  by size", d.StrongSizes.String()},
		{"longest path", count(d.LongestPath) + " (in arcs between strong components)"},
		{"acyclic", d.acyclic()},
		{"algorithm", withK(d.Algorithm, d.K)},
		{"passes", count(d.Passes)},
	}, d.analyzeEnding.rows(d.PredictedRSS, "")...)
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
