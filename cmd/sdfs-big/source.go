package main

import (
	"context"
	"io"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/scan"
)

// source returns g as an algorithm should read it: through the tasks, if any.
func (s *session) source(g *scan.Graph) core.BlockSource { return s.watched(g, "") }

// watched is source for an algorithm that reports no progress of its own.
//
// Algorithms find what a source can do by looking for its methods. So the result
// embeds the graph itself, and has a method Spread only if there are tasks.
func (s *session) watched(g *scan.Graph, label string) core.BlockSource {
	graph := watchedGraph{g, s, label}
	if s.tasks == nil {
		return graph
	}
	return spreadGraph{graph}
}

type watchedGraph struct {
	*scan.Graph
	session *session
	label   string // empty if the algorithm shows its own progress
}

func (g watchedGraph) ScanBlocks(ctx context.Context, pass core.Pass) error {
	return g.Graph.ScanBlocks(ctx, g.watch(pass))
}

func (g watchedGraph) ScanArcs(ctx context.Context, pass core.Pass) error {
	return g.Graph.ScanArcs(ctx, g.watch(pass))
}

func (g watchedGraph) watch(pass core.Pass) core.Pass {
	visit := pass.Visit
	pass.Visit = func(batch []core.Edge, position uint64) error {
		g.show(position)
		return visit(batch, position)
	}
	return pass
}

func (g watchedGraph) show(position uint64) {
	if g.label != "" {
		g.session.progress(g.label, position, g.Edges(), progress.Edges)
	}
}

// spreadGraph is a graph whose passes the session's tasks can make.
type spreadGraph struct{ watchedGraph }

// Spread runs under the session's context. An algorithm with a checkpoint has one that
// no signal cancels, so that it can save first, but there is nothing to save of a pass
// that tasks are making.
func (g spreadGraph) Spread(_ context.Context, pass driver.Remote) error {
	g.show(0)
	merge := pass.Merge
	pass.Merge = func(result io.Reader, position uint64) error {
		g.show(position)
		return merge(result, position)
	}
	return g.session.tasks.Spread(g.session.ctx, pass)
}
