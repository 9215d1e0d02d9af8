package main

import (
	"context"
	"fmt"
	"os"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// peer is a way to search or analyze a graph. line gets the input's path and the
// number of vertices, and returns a command whose program is "" if there is none.
type peer struct {
	name, title string
	input       form
	manner      manner
	line        func(b *bench, path, n string) []string
}

// manner says how a peer is run.
type manner int

const (
	warm manner = iota
	cold        // with its input dropped from the page cache
	slow        // warm, but only -slow-runs times
)

func defaultSearch(b *bench, path, _ string) []string { return b.search(path, core.DefaultK) }

var peers = []peer{
	{"sdfs", "sdfs-big", asGraph, warm, defaultSearch},
	{"single", "sdfs-big on one thread", asGraph, warm, func(b *bench, path, _ string) []string {
		return runLine(b.sdfs, 1, path, core.DefaultK)
	}},
	{"steps", "the search, step by step", asGraph, slow, func(b *bench, path, _ string) []string {
		return []string{b.peer, "search-steps", path, fmt.Sprint(core.DefaultK)}
	}},
	{"other", "the other sdfs-big", asGraph, slow, func(b *bench, path, _ string) []string {
		return runLine(b.other, b.threads, path, core.DefaultK)
	}},
	{"analyze", "analyze", asGraph, warm, func(b *bench, path, _ string) []string { return b.sdfsBig("analyze", path) }},
	{"analyze-single", "analyze on one thread", asGraph, warm, func(b *bench, path, _ string) []string {
		return jsonLine(b.sdfs, 1, "analyze", path)
	}},
	{"analyze-steps", "the analysis, step by step", asGraph, slow, func(b *bench, path, _ string) []string {
		return []string{b.peer, "analysis-steps", path}
	}},
	{"analyze-other", "the other analyze", asGraph, slow, func(b *bench, path, _ string) []string {
		return jsonLine(b.other, b.threads, "analyze", path)
	}},
	{"pass", "One bare decoding pass", asGraph, warm, func(b *bench, path, _ string) []string {
		return []string{b.peer, "pass", path, fmt.Sprint(b.threads)}
	}},
	{"external", "CSR in memory, external", asPairs, warm, func(b *bench, path, n string) []string { return []string{b.external, path, n} }},
	{"csr", "CSR in memory, Go", asPairs, warm, func(b *bench, path, n string) []string { return []string{b.peer, "csr", path, n} }},
	{"parallel", "CSR built on all cores, Go", asPairs, warm, func(b *bench, path, n string) []string {
		return []string{b.peer, "parallel-csr", path, n, fmt.Sprint(b.threads)}
	}},
	{"igraph", "igraph, from text", asText, warm, func(b *bench, path, n string) []string { return []string{b.igraph, "dfs", path, n} }},
	{"cold", "sdfs-big, cold cache", asGraph, cold, defaultSearch},
	{"mapped", "Mapped CSR, cold cache", asCSR, cold, func(b *bench, path, n string) []string { return []string{b.peer, "mapped", path, n} }},
}

func runLine(program string, threads int, path string, k int) []string {
	return jsonLine(program, threads, "run", path, "-k", fmt.Sprint(k), "-o", os.DevNull)
}

func (b *bench) search(path string, k int) []string { return runLine(b.sdfs, b.threads, path, k) }

func components(s sample) *uint64 { return s.Components }

func articulationPoints(s sample) *uint64 { return s.ArticulationPoints }

// heat is the race of the peers on one graph.
type heat struct {
	graph
	byName map[string]*contender
}

// of returns a contender without figures for a peer that took no part.
func (h heat) of(name string) *contender {
	if c := h.byName[name]; c != nil {
		return c
	}
	return new(contender)
}

// eachWorkload obtains and measures the workloads that were picked.
func (b *bench) eachWorkload(ctx context.Context, measure func(g graph) error) error {
	for _, w := range b.workloads {
		g, err := b.obtain(ctx, w)
		if err == nil {
			err = measure(g)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// compareSearches races the peers once on each workload, for three tables. After
// an interruption or an error, they show the workloads that were finished.
func (b *bench) compareSearches(ctx context.Context) error {
	var heats []heat
	err := b.eachWorkload(ctx, func(g graph) error {
		h, err := b.runHeat(ctx, g)
		if err != nil {
			return err
		}
		heats = append(heats, h)
		return b.tidy(g)
	})
	if len(heats) > 0 {
		b.reportSearches(heats)
		b.reportAnalyses(heats)
		b.reportCores(heats)
	}
	return err
}

func (b *bench) runHeat(ctx context.Context, g graph) (heat, error) {
	h := heat{g, map[string]*contender{}}
	var contenders []*contender
	for _, p := range peers {
		line := p.line(b, g.path(p.input), fmt.Sprint(g.vertices))
		if !b.peers.has(p.name) || line[0] == "" || p.manner == cold && !canEvict {
			continue
		}
		c := b.enter(p.title, line, g, p.input, p.manner)
		if p.name == "igraph" {
			c.absent = whyIgraphCannotLoad(g)
		}
		if c.absent == "" {
			if err := b.derive(ctx, g, p.input); err != nil {
				return h, err
			}
		}
		contenders, h.byName[p.name] = append(contenders, c), c
	}
	if err := b.race(ctx, contenders...); err != nil {
		return h, err
	}
	if err := agree("components", components, contenders...); err != nil {
		return h, err
	}
	return h, agree("articulation points", articulationPoints, contenders...)
}

// whyIgraphCannotLoad keeps igraph from taking the machine down.
func whyIgraphCannotLoad(g graph) string {
	const bytesPerEdge, bytesPerVertex = 56, 64
	if need := limits.Size(bytesPerEdge*g.edges + bytesPerVertex*uint64(g.vertices)); need > limits.Memory().Bytes {
		return fmt.Sprint("not run: needs about ", need)
	}
	return ""
}
