package main

import (
	"fmt"
	"strings"

	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// A longer odd cycle is left to its table.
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

func summarizeAnalysis(g *scan.Graph, r *analysis.Result, found *searched) (*analyzeSummary, error) {
	ids, err := g.IDs()
	if err != nil {
		return nil, err
	}
	a := &analyzeSummary{
		Vertices: g.Vertices(), Edges: g.Edges(), Bipartite: r.Bipartite,
		Bridges: r.BridgeCount, ArticulationPoints: r.ArticulationPointCount,
		Components: r.Components.Count, LargestComponent: r.Components.Largest,
		Biconnected: r.Biconnected.Count, LargestBiconnected: r.Biconnected.Largest,
		TwoEdge: r.TwoEdge.Count, LargestTwoEdge: r.TwoEdge.Largest,
		CriticalPoints: []criticalPoint{}, CriticalBridges: []criticalBridge{}, analyzeEnding: analyzeEnding{LoadSeconds: found.loaded},
	}
	if found.summary.Algorithm != "" {
		a.searchSummary = &found.summary
	}
	for _, p := range r.CriticalPoints {
		a.CriticalPoints = append(a.CriticalPoints, criticalPoint{ids.Name(p.Vertex), p.CutsOff, p.Pieces})
	}
	for _, b := range r.CriticalBridges {
		a.CriticalBridges = append(a.CriticalBridges, criticalBridge{ids.Name(b.U), ids.Name(b.V), b.CutsOff})
	}
	cycle := r.OddCycle()
	if a.OddCycleLength = len(cycle); len(cycle) <= maxCycleInJSON {
		for _, v := range cycle {
			a.OddCycle = append(a.OddCycle, ids.Name(v))
		}
	}
	return a, nil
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
	memory, searching := a.PeakRSS.String(), ""
	if a.searchSummary != nil {
		purpose, step := "search", "search"
		if a.Algorithm == twoPassAlgorithm {
			purpose, step = "find a spanning forest", "forest"
		}
		rows = append(rows, row{"passes", fmt.Sprintf("%d to %s, 1 to analyze", a.Passes, purpose)})
		memory, searching = fmt.Sprintf("%v (predicted %v)", a.PeakRSS, a.PredictedRSS), fmt.Sprintf(", %s %v", step, a.SearchSeconds)
	}
	rows = append(rows, row{"peak memory", memory}, row{"time", fmt.Sprintf("%v (load %v%s, analyze %v, write %v)",
		a.Seconds, a.LoadSeconds, searching, a.AnalyzeSeconds, a.WriteSeconds)})
	if a.Output != "" {
		rows = append(rows, row{"tables", a.Output})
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
