package main

import (
	"context"
	"fmt"
	"time"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/scan"
)

// stopwatch is a graph that times its passes, and the ordered step within them.
type stopwatch struct {
	*scan.Graph
	passes, ordered time.Duration
	phaseBegan      time.Time
}

// phase notes work in memory. Within a pass that is the growth of the trunk, which
// scales like the work between passes, and is counted with it.
func (s *stopwatch) phase(string) {
	if s.phaseBegan.IsZero() {
		s.phaseBegan = time.Now()
	}
}

func (s *stopwatch) ScanBlocks(ctx context.Context, pass core.Pass) error {
	visit, start := pass.Visit, time.Now()
	defer func() { s.passes += time.Since(start) }()
	pass.Visit = func(batch []core.Edge, position uint64) error {
		start := time.Now()
		s.phaseBegan = time.Time{}
		err := visit(batch, position)
		s.ordered += time.Since(start)
		if !s.phaseBegan.IsZero() {
			inMemory := time.Since(s.phaseBegan)
			s.ordered, s.passes = s.ordered-inMemory, s.passes-inMemory
		}
		return err
	}
	return s.Graph.ScanBlocks(ctx, pass)
}

// timeSteps runs the library on one thread. A comparison of thread counts on a
// small machine cannot show the ordered step, which hides behind the workers until
// there are many of them.
func timeSteps(path string, work func(context.Context, *stopwatch) error) error {
	g, err := scan.Open(path, scan.Options{Threads: 1})
	if err != nil {
		return err
	}
	defer g.Close()
	s := &stopwatch{Graph: g}
	if err := work(context.Background(), s); err != nil {
		return err
	}
	_, err = fmt.Printf("{\"pass_seconds\": %f, \"ordered_seconds\": %f}\n", s.passes.Seconds(), s.ordered.Seconds())
	return err
}

func searchWith(k int) func(context.Context, *stopwatch) error {
	return func(ctx context.Context, src *stopwatch) error {
		_, _, err := core.Search(ctx, src, core.Options{K: k, Threads: 1, Phase: src.phase})
		return err
	}
}

func analyze(ctx context.Context, src *stopwatch) error {
	_, err := analysis.Run(ctx, src, analysis.Options{Threads: 1})
	return err
}
