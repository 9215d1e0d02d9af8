package passes

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

var errEndOfSpan = errors.New("the scan has left its span")

func init() { launch.Register(stepKind, work) }

func work(ctx context.Context, task *launch.Task, p plan) error {
	p.Options.Threads = task.Threads
	g, err := scan.OpenAny(p.Graph, p.Options)
	if err != nil {
		return err
	}
	defer g.Close()
	if g.File().Fingerprint() != p.Fingerprint {
		return launch.Hopeless(fmt.Errorf("%s is not the file that the leader has open: it was replaced, or the nodes do not share it", p.Graph))
	}
	peak := func() limits.Size { return limits.Peak(g.Memory() + uint64(p.Frozen.Size)) }
	for task.Threads > 1 && peak() > task.Memory.Bytes { // as the leader gives up threads
		task.Threads--
		g.SetThreads(task.Threads)
	}
	if err := limits.Require("a task", peak(), task.Memory); err != nil {
		return launch.Hopeless(fmt.Errorf("%w, or start fewer tasks on each node", err))
	}
	limits.Enforce(task.Memory.Bytes/2+task.Memory.Bytes/4, task.Memory)
	whole := scanner(g.ScanBlocks)
	if p.Arcs {
		whole = g.ScanArcs
	}
	starts, first := blockStarts(g), true
	return launch.Each(task, func(span launch.Span, result io.Writer) (bool, error) {
		if !first {
			debug.FreeOSMemory() // the last span's state
		}
		first = false
		part := func(ctx context.Context, blocks driver.Blocks) error {
			return whole.between(ctx, starts[span.From], starts[span.To], core.Pass(blocks))
		}
		return true, read(p.Frozen, func(frozen io.Reader) error {
			return buffered(func(w io.Writer) error {
				return driver.Work(ctx, p.Kind, driver.Share{Frozen: frozen, Scan: part, Threads: task.Threads, Result: w})
			})(result)
		})
	})
}

// scanner makes a pass from its Start to the end of the graph.
type scanner func(context.Context, core.Pass) error

// between makes the pass over the blocks from one position to another. A scan
// reads ahead of Visit, so the blocks after those must be kept from Filter too.
func (s scanner) between(ctx context.Context, start, end uint64, pass core.Pass) error {
	beyond, err := s.edgeAt(ctx, end)
	if err != nil {
		return err
	}
	bounded := core.Pass{Start: start, Visit: func(batch []core.Edge, position uint64) error {
		if err := pass.Visit(batch, position); err != nil || position < end {
			return err
		}
		return errEndOfSpan
	}}
	bounded.Skip = func(first, last uint32) bool {
		return first > beyond.U || pass.Skip != nil && pass.Skip(first, last)
	}
	if pass.Filter != nil {
		bounded.Filter = func(batch []core.Edge) []core.Edge {
			if e := batch[0]; e.U > beyond.U || e.U == beyond.U && e.V >= beyond.V {
				return nil
			}
			return pass.Filter(batch)
		}
	}
	return s.until(ctx, bounded)
}

// edgeAt returns the edge at a position, or one above all edges at the graph's end.
func (s scanner) edgeAt(ctx context.Context, position uint64) (core.Edge, error) {
	edge := core.Edge{U: core.MaxVertices}
	err := s.until(ctx, core.Pass{Start: position, Visit: func(batch []core.Edge, _ uint64) error {
		edge = batch[0]
		return errEndOfSpan
	}})
	return edge, err
}

// until makes a pass that Visit may end with errEndOfSpan.
func (s scanner) until(ctx context.Context, pass core.Pass) error {
	if err := s(ctx, pass); !errors.Is(err, errEndOfSpan) {
		return err
	}
	return nil
}
