package main

import (
	"context"
	"io"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/spread"
	"github.com/sdfs-big/sdfs-big/scan"
)

// Algorithms find what a source can do by looking for its methods. So each wrapper
// here embeds the graph itself, and has a method Spread only if there are tasks.

// source returns g as an algorithm should read it: through the tasks, if any.
func (s *session) source(g *scan.Graph) core.BlockSource {
	if s.tasks == nil {
		return g
	}
	return struct {
		*scan.Graph
		spread.Source
	}{g, stoppableTasks{s}}
}

// stoppableTasks lets a signal end a pass on the session's tasks. An algorithm with a
// checkpoint runs under a context that no signal cancels, so that it can save first,
// but there is nothing to save of a pass that tasks are making.
type stoppableTasks struct{ session *session }

func (t stoppableTasks) Spread(_ context.Context, pass spread.Pass) error {
	return t.session.tasks.Spread(t.session.ctx, pass)
}

// watched is source for an algorithm that reports no progress of its own.
func (s *session) watched(g *scan.Graph, label string) core.BlockSource {
	graph := watchedGraph{g, s, label}
	if s.tasks == nil {
		return graph
	}
	return struct {
		watchedGraph
		spread.Source
	}{graph, watchedTasks{s, label, g.Edges()}}
}

type watchedGraph struct {
	*scan.Graph
	session *session
	label   string
}

func (g watchedGraph) ScanBlocks(ctx context.Context, pass core.Pass) error {
	return g.Graph.ScanBlocks(ctx, g.session.watchPass(pass, g.label, g.Edges()))
}

func (g watchedGraph) ScanArcs(ctx context.Context, pass core.Pass) error {
	return g.Graph.ScanArcs(ctx, g.session.watchPass(pass, g.label, g.Edges()))
}

// watchPass makes a pass over so many edges show its progress.
func (s *session) watchPass(pass core.Pass, label string, edges uint64) core.Pass {
	visit := pass.Visit
	pass.Visit = func(batch []core.Edge, position uint64) error {
		s.progress(label, position, edges, progress.Edges)
		return visit(batch, position)
	}
	return pass
}

// watchedTasks shows the progress of each pass that the session's tasks make.
type watchedTasks struct {
	session *session
	label   string
	edges   uint64
}

func (t watchedTasks) Spread(ctx context.Context, pass spread.Pass) error {
	t.session.progress(t.label, 0, t.edges, progress.Edges)
	merge := pass.Merge
	pass.Merge = func(result io.Reader, position uint64) error {
		t.session.progress(t.label, position, t.edges, progress.Edges)
		return merge(result, position)
	}
	return t.session.tasks.Spread(ctx, pass)
}
