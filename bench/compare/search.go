package main

import (
	"context"
	"fmt"
	"math"
	"os"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// searchPeer is a way to search a graph. line gets the input's path and the
// number of vertices, and returns a command whose program is "" if there is none.
type searchPeer struct {
	name, title string
	input       form
	cold        bool
	line        func(b *bench, path, n string) []string
}

func defaultSearch(b *bench, path, _ string) []string { return b.search(path, core.DefaultK) }

var searchPeers = []searchPeer{
	{"sdfs", "sdfs-big run -k 5", asGraph, false, defaultSearch},
	{"pass", "one bare decoding pass", asGraph, false, func(b *bench, path, _ string) []string {
		return []string{b.peer, "pass", path, fmt.Sprint(b.threads)}
	}},
	{"csr", "CSR DFS in memory, Go", asPairs, false, func(b *bench, path, n string) []string { return []string{b.peer, "csr", path, n} }},
	{"external", "CSR DFS in memory, external", asPairs, false, func(b *bench, path, n string) []string { return []string{b.external, path, n} }},
	{"igraph", "igraph: read text, DFS", asText, false, func(b *bench, path, n string) []string { return []string{b.igraph, "dfs", path, n} }},
	{"cold", "sdfs-big run -k 5, cold cache", asGraph, true, defaultSearch},
	{"mapped", "DFS of a mapped CSR, cold cache", asCSR, true, func(b *bench, path, n string) []string { return []string{b.peer, "mapped", path, n} }},
}

func (b *bench) search(path string, k int) []string {
	return b.sdfsBig("run", path, "-k", fmt.Sprint(k), "-o", os.DevNull)
}

func components(s sample) *uint64 { return s.Components }

// eachWorkload generates and measures the workloads that were picked.
func (b *bench) eachWorkload(ctx context.Context, measure func(g graph) error) error {
	for _, w := range workloads(b.size) {
		if !b.workloads.has(w.name) {
			continue
		}
		g, err := b.generate(ctx, w)
		if err == nil {
			err = measure(g)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// compareSearches makes a table for each workload.
func (b *bench) compareSearches(ctx context.Context) error {
	return b.eachWorkload(ctx, func(g graph) error {
		var contenders []*contender
		var inputs []form
		baseline := new(contender)
		for _, p := range searchPeers {
			c := &contender{title: p.title, line: p.line(b, g.path(p.input), fmt.Sprint(g.vertices)), input: g.path(p.input), cold: p.cold}
			c.warmMiB = min(10*g.edges+32*uint64(g.vertices), uint64(limits.Memory().Bytes/2)) >> 20
			if !b.peers.has(p.name) || c.line[0] == "" || p.cold && !canEvict {
				continue
			}
			if p.name == "igraph" {
				c.absent = whyIgraphCannotLoad(g)
			}
			if p.input == asPairs {
				baseline = c
			}
			if c.absent == "" {
				if err := b.derive(ctx, g, p.input); err != nil {
					return err
				}
			}
			contenders, inputs = append(contenders, c), append(inputs, p.input)
		}
		if err := b.race(ctx, contenders...); err != nil {
			return err
		}
		if err := agree("components", components, contenders...); err != nil {
			return err
		}
		b.table(g.describe(), "program", "wall, s", "wall / CSR DFS", "CPU, s", "peak RSS, MiB", "passes", "bits per edge")
		for i, c := range contenders {
			b.row(c.title, c.wallCell(), figure(c.wall()/baseline.wall(), 2), figure(c.cpu(), 2),
				figure(c.mebibytes(), 0), figure(c.passes(), 0), figure(g.bitsPerEdge(inputs[i]), 2))
		}
		return b.tidy(g)
	})
}

// whyIgraphCannotLoad keeps igraph from taking the machine down.
func whyIgraphCannotLoad(g graph) string {
	const bytesPerEdge, bytesPerVertex = 56, 64
	if need := limits.Size(bytesPerEdge*g.edges + bytesPerVertex*uint64(g.vertices)); need > limits.Memory().Bytes {
		return fmt.Sprint("not run: needs about ", need)
	}
	return ""
}

// compareScales shows how the time per edge grows with the size of the graph.
func (b *bench) compareScales(ctx context.Context) error {
	scales := b.scales
	if middle := scaleAt(23, b.size); scales == nil {
		scales = numbers{middle - 3, middle, middle + 3}
	}
	graphs, contenders := make([]graph, len(scales)), make([]*contender, len(scales))
	for i, scale := range scales {
		var err error
		if graphs[i], err = b.generate(ctx, rmat(scale)); err != nil {
			return err
		}
		path := graphs[i].path(asGraph)
		contenders[i] = &contender{title: "run", line: b.search(path, core.DefaultK), input: path}
	}
	if err := b.race(ctx, contenders...); err != nil {
		return err
	}
	b.table("Time per edge as the graph grows", "graph", "wall, s", "peak RSS, MiB", "passes", "ns per edge", "growth per tenfold size")
	perEdge := func(i int) float64 { return 1e9 * contenders[i].wall() / float64(graphs[i].edges) }
	for i, c := range contenders {
		growth := math.NaN()
		if i > 0 {
			growth = math.Pow(perEdge(i)/perEdge(i-1), 1/math.Log10(float64(graphs[i].edges)/float64(graphs[i-1].edges)))
		}
		b.row(graphs[i].describe(), c.wallCell(), figure(c.mebibytes(), 0), figure(c.passes(), 0), figure(perEdge(i), 2), figure(growth, 2))
	}
	return nil
}
