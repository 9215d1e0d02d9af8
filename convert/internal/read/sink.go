package read

import (
	"context"
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// watchedSink passes calls on, and keeps what all the files of a graph share.
type watchedSink struct {
	ctx      context.Context
	next     record.Sink
	progress func()

	integerEdges, labelledEdges uint64
	// named and unnamed record the kinds of id space met, and space the last name.
	named, unnamed, severalSpaces bool
	space                         string
	// ids holds the extremes of the integer ids if measure is set.
	measure bool
	ids     tally
}

func newWatchedSink(ctx context.Context, next record.Sink, progress func()) *watchedSink {
	return &watchedSink{ctx: ctx, next: next, progress: progress, ids: tally{smallest: math.MaxUint64}}
}

func (w *watchedSink) Add(batch *record.Batch) error {
	w.progress()
	if err := w.ctx.Err(); err != nil || len(batch.Pairs)+len(batch.Ends) == 0 {
		return err
	}
	for _, space := range batch.Spaces {
		if err := w.meet(space); err != nil {
			return err
		}
	}
	w.integerEdges += uint64(len(batch.Pairs))
	w.labelledEdges += uint64(len(batch.Ends) / 2)
	if w.measure {
		w.ids.measure(batch.Pairs)
	}
	return w.next.Add(batch)
}

func (w *watchedSink) DeclareRange(space string, first, count uint64) error {
	if count == 0 {
		return nil
	}
	if err := w.meet(space); err != nil {
		return err
	}
	return w.next.DeclareRange(space, first, count)
}

func (w *watchedSink) Reserve(bytes uint64) error { return record.Reserve(w.next, bytes) }

func (w *watchedSink) meet(space string) error {
	if space == "" {
		w.unnamed = true
	} else {
		w.severalSpaces = w.severalSpaces || w.named && space != w.space
		w.named, w.space = true, space
	}
	if w.named && w.unnamed {
		return fmt.Errorf("some inputs have id spaces, such as %q, and others have none, so their ids cannot be matched (--bipartite gives a table two)", w.space)
	}
	return nil
}
