package read

import (
	"fmt"
	"math"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// watchedSink passes calls on, and keeps what all the files of a graph share.
type watchedSink struct {
	*reader
	next record.Sink
	// path names the file that is being read.
	path string

	integerEdges, labelledEdges uint64
	// named and unnamed record the kinds of id space met, and space the last name.
	named, unnamed, severalSpaces bool
	space                         string
	// ids holds the extremes of the integer ids if measure is set.
	measure bool
	ids     tally
	// notedDirection is set once the user knows that arcs lose their direction.
	notedDirection bool
	// reverse is reused for the second arcs of undirected edges.
	reverse record.Batch
}

func newWatchedSink(r *reader, next record.Sink) *watchedSink {
	return &watchedSink{reader: r, next: next, ids: tally{smallest: math.MaxUint64}}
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
	if !batch.ByNumber {
		w.noteIDs(batch)
	}
	if batch.Declare {
		return w.next.Add(batch)
	}
	if batch.Direction == record.Directed && !w.opt.Directed && !w.notedDirection {
		w.notedDirection = true
		w.opt.notice(w.path + " is in a directed form, and is read as undirected; convert --directed keeps the direction of its arcs")
	}
	if err := w.next.Add(batch); err != nil || batch.Direction != record.Symmetric || !w.opt.Directed {
		return err
	}
	return w.addReverses(batch)
}

// addReverses sends the second arcs of undirected edges that have been added.
func (w *watchedSink) addReverses(batch *record.Batch) error {
	return w.next.Add(reversed(batch, &w.reverse))
}

func (w *watchedSink) noteIDs(batch *record.Batch) {
	w.integerEdges += uint64(len(batch.Pairs))
	w.labelledEdges += uint64(len(batch.Ends) / 2)
	if w.measure {
		w.ids.measure(batch.Pairs)
	}
	if !batch.Declare {
		w.keepFirstEdges(batch)
	}
}

// shownEdges is how many edges the summary shows.
const shownEdges = 3

// keepFirstEdges notes the edges that the summary shows.
func (w *watchedSink) keepFirstEdges(batch *record.Batch) {
	keep := func(from, to string) bool {
		if len(w.report.FirstEdges) == shownEdges {
			return false
		}
		if batch.Spaces[0] != "" {
			from, to = batch.Spaces[0]+":"+from, batch.Spaces[1]+":"+to
		}
		w.report.FirstEdges = append(w.report.FirstEdges, [2]string{from, to})
		return true
	}
	for _, p := range batch.Pairs {
		if !keep(strconv.FormatUint(p.A, 10), strconv.FormatUint(p.B, 10)) {
			return
		}
	}
	for from, to := range labelsOf(batch) {
		if !keep(string(from), string(to)) {
			return
		}
	}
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
