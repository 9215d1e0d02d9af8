package crew_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bug"
)

func TestASweepVisitsEachIndexOnce(t *testing.T) {
	from, to := uint32(100), uint32(5*crew.Grain+7)
	for _, threads := range []int{1, 3, 64} {
		visits := make([]int, to)
		err := crew.New(t.Context(), threads).Sweep(from, to, func(from, to uint32) {
			for i := from; i < to; i++ {
				visits[i]++
			}
		})
		want := append(make([]int, from), slices.Repeat([]int{1}, int(to-from))...)
		if err != nil || !slices.Equal(visits, want) {
			t.Errorf("%d threads: an index was missed or repeated; %v", threads, err)
		}
	}
}

func TestKeepHoldsTheOrder(t *testing.T) {
	items := make([]int, 3*crew.Grain+5)
	for i := range items {
		items[i] = i
	}
	unwanted := func(item int) bool { return item%3 == 1 }
	want := slices.DeleteFunc(slices.Clone(items), unwanted)
	got, err := crew.Keep(crew.New(t.Context(), 4), items, func(piece []int) int { return len(slices.DeleteFunc(piece, unwanted)) })
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("kept %d items of %d; %v", len(got), len(want), err)
	}
}

func TestCancellingStartsNoFurtherPiece(t *testing.T) {
	for _, threads := range []int{1, 4} {
		ctx, cancel := context.WithCancel(t.Context())
		var started atomic.Int64
		err := crew.New(ctx, threads).Run(1000, func(int) {
			started.Add(1)
			cancel()
		})
		if cancel(); !errors.Is(err, context.Canceled) || int(started.Load()) > threads {
			t.Errorf("%d threads started %d pieces; %v", threads, started.Load(), err)
		}
	}
}

func failingPiece(int) { panic("broken") }

func TestAPanicKeepsItsStack(t *testing.T) {
	caught := bug.Catch(func() { _ = crew.New(t.Context(), 4).Run(8, failingPiece) })
	if caught == nil || caught.What != "broken" || !strings.Contains(string(caught.Stack), "failingPiece") {
		t.Errorf("caught %v", caught)
	}
}
