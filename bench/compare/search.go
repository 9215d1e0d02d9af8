package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
)

// peer is a way to search or analyze a graph. line gets the input's path and the
// number of vertices, and returns a command whose program is "" if there is none.
type peer struct {
	name, title string
	input       form
	line        func(b *bench, path, n string) []string
}

func runArgs(path string, flags ...string) []string {
	return append([]string{"run", path, "-o", os.DevNull}, flags...)
}

// ours is sdfs-big, or -other if the name ends so, with a command and its flags.
func ours(name, words string) peer {
	title, isOther := "`"+words+"`", strings.HasSuffix(name, "-other")
	if isOther {
		title += " of -other"
	}
	return peer{name, title, asGraph, func(b *bench, path, _ string) []string {
		program, args := b.sdfs, append(strings.Fields(words), path)
		if isOther {
			program = b.other
		}
		if args[0] == "run" {
			args = runArgs(path, args[1:len(args)-1]...)
		}
		return jsonLine(program, b.threads, args...)
	}}
}

var undirectedPeers = []peer{
	ours("run", "run"), ours("k5", "run -k 5"), ours("k5-other", "run -k 5"), ours("single", "run -k 5 --threads 1"),
	ours("analyze", "analyze"), ours("analyze-other", "analyze"), ours("analyze-single", "analyze --threads 1"),
	{"pass", "One bare decoding pass", asGraph, func(b *bench, path, _ string) []string {
		return []string{b.peer, "pass", path, fmt.Sprint(b.threads)}
	}},
	{"external", "CSR, -external", asPairs, func(b *bench, path, n string) []string { return []string{b.external, path, n} }},
	{"csr", "CSR, Go", asPairs, func(b *bench, path, n string) []string { return []string{b.peer, "csr", path, n} }},
	{"parallel", "CSR on all cores, Go", asPairs, func(b *bench, path, n string) []string {
		return []string{b.peer, "parallel-csr", path, n, fmt.Sprint(b.threads)}
	}},
}

var directedPeers = []peer{
	ours("analyze-8G", "analyze --memory 8G"), ours("run-8G", "run --memory 8G"),
	ours("analyze-k5", "analyze -k 5"), ours("k5", "run -k 5"),
	{"tarjan", "CSR and Tarjan, Go", asPairs, func(b *bench, path, n string) []string { return []string{b.peer, "tarjan", path, n} }},
}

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

// runHeats races the peers on each workload that is directed, or on each that is not. After an
// interruption or an error, the report shows the workloads that were finished.
func (b *bench) runHeats(ctx context.Context, directed bool, peers []peer, report func(sheet)) error {
	s := sheet{bench: b, peers: peers}
	defer func() {
		if len(s.heats) > 0 {
			report(s)
		}
	}()
	for _, w := range b.workloads {
		if w.directed != directed {
			continue
		}
		h, err := b.runHeat(ctx, w, peers)
		if err != nil {
			return err
		}
		s.heats = append(s.heats, h)
	}
	return nil
}

func (b *bench) runHeat(ctx context.Context, w workload, peers []peer) (heat, error) {
	g, err := b.obtain(ctx, w)
	h := heat{g, map[string]*contender{}}
	if err != nil {
		return h, err
	}
	var contenders []*contender
	for _, p := range peers {
		line := p.line(b, g.path(p.input), fmt.Sprint(g.vertices))
		if !b.peers.has(p.name) || line[0] == "" {
			continue
		}
		if err := b.derive(ctx, g, p.input); err != nil {
			return h, err
		}
		h.byName[p.name] = b.enter(p.title, line, g, p.input)
		contenders = append(contenders, h.byName[p.name])
	}
	if err := b.race(ctx, contenders...); err != nil {
		return h, err
	}
	return h, errors.Join(agreeOnAll(contenders...), b.tidy(g))
}
