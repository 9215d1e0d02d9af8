package main

import (
	"context"
	"errors"
	"path/filepath"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/scan"
)

func openDenseGraph(t *testing.T) *scan.Graph {
	g, err := scan.Open(filepath.Join(denseGraph(t), "g.bin"), scan.Options{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { g.Close() })
	return g
}

// idleTasks make no pass, and say whether they were told to stop.
type idleTasks struct{}

func (idleTasks) Spread(ctx context.Context, _ driver.Remote) error { return ctx.Err() }

func TestASourceSpreadsOnlyWithTasksAndStopsWithTheSession(t *testing.T) {
	g := openDenseGraph(t)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, tasks := range []driver.Tasks{nil, idleTasks{}} {
		s := &session{ctx: stopped, quiet: true, tasks: tasks}
		for _, src := range []core.BlockSource{s.source(g), s.watched(g, "verifying")} {
			spreader, spreads := src.(driver.Tasks)
			if _, hasMarks := src.(interface{ Parallel() core.Source }); !hasMarks || spreads != (tasks != nil) {
				t.Fatalf("with the tasks %v, it spreads: %t, and has marks: %t", tasks, spreads, hasMarks)
			}
			if spreads && !errors.Is(spreader.Spread(t.Context(), driver.Remote{}), context.Canceled) {
				t.Error("a signal would not end the pass")
			}
		}
	}
}
