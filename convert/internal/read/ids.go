package read

import (
	"context"
	"errors"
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

// place is a line of some file.
type place struct {
	path string
	*lineError
}

func (p place) String() string { return fmt.Sprintf("%s line %d (%q)", p.path, p.line, p.text) }

func (f *file) sight(what sighting, where *lineError) {
	if f.seen[what].lineError != nil {
		return
	}
	f.seen[what] = place{f.path, where}
	switch what {
	case sawHeaderAgain:
		f.warn("line %d repeats the header, and is skipped like any later repeat", where.line)
	case sawRowsInLabel:
		f.warn("line %d has a quoted label that spans lines; if its quote is an ordinary character, pass --no-quotes", where.line)
	}
}

// checkGuess stops a graph from being read half as integers and half as labels.
func (r *reader) checkGuess() error {
	guess, label := r.seen[sawGuess], r.seen[sawLabel]
	if guess.lineError == nil || label.lineError == nil {
		return nil
	}
	return errors.New(guess.String() + " was read as if all ids were integers, but " + label.String() +
		" has a label: pass --ids text to keep every id as written, or --ids integer to make labels bad lines")
}

// warnOfLabels points at the first label where it may be a slip among integers.
func (r *reader) warnOfLabels() {
	label := r.seen[sawLabel]
	if label.lineError == nil || r.sink.integerEdges == 0 || r.opt.IDs == "text" {
		return
	}
	if r.sink.integerEdges >= r.sink.labelledEdges || isNumber(label.problem) {
		r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(
			"%s has the id %q, so ids are labels, kept as written: 7, 07 and 7.0 differ (--ids integer reads numbers and refuses labels)",
			label.String(), label.problem))
	}
}
