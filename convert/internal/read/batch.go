package read

import (
	"iter"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// emptied clears a batch, and keeps its buffers.
func emptied(b *record.Batch) *record.Batch {
	*b = record.Batch{Pairs: b.Pairs[:0], Text: b.Text[:0], Ends: b.Ends[:0]}
	return b
}

func edgesIn(b *record.Batch) uint64 { return uint64(len(b.Pairs) + len(b.Ends)/2) }

// labelsOf yields the two ends of each edge of labels.
func labelsOf(b *record.Batch) iter.Seq2[[]byte, []byte] {
	return func(yield func(from, to []byte) bool) {
		var start uint32
		for i := 0; i < len(b.Ends); i += 2 {
			if !yield(b.Text[start:b.Ends[i]], b.Text[b.Ends[i]:b.Ends[i+1]]) {
				return
			}
			start = b.Ends[i+1]
		}
	}
}

func addLabels(b *record.Batch, from, to []byte) {
	b.Text = append(append(b.Text, from...), to...)
	b.Ends = append(b.Ends, uint32(len(b.Text)-len(to)), uint32(len(b.Text)))
}

// reversed fills r with the reverse of each edge of batch that is no loop.
func reversed(batch, r *record.Batch) *record.Batch {
	emptied(r).Spaces, r.Mirrored = [2]string{batch.Spaces[1], batch.Spaces[0]}, batch.Mirrored
	r.ByNumber, r.Reverse = batch.ByNumber, true
	twoSpaces := r.Spaces[0] != r.Spaces[1]
	for _, p := range batch.Pairs {
		if p.A != p.B || twoSpaces {
			r.Pairs = append(r.Pairs, record.Pair{A: p.B, B: p.A})
		}
	}
	for from, to := range labelsOf(batch) {
		if string(from) != string(to) || twoSpaces {
			addLabels(r, to, from)
		}
	}
	return r
}

// beyondLimits returns the sink for the edges that --min and --max leave out.
func (f *file) beyondLimits() record.Sink {
	return &endsOnly{watchedSink: f.sink}
}

// endsOnly counts edges, and passes on their ends as vertices.
type endsOnly struct {
	*watchedSink
	vertices record.Batch
}

func (e *endsOnly) Add(batch *record.Batch) error {
	e.report.FilteredEdges += edgesIn(batch)
	for end, space := range batch.Spaces {
		v := emptied(&e.vertices)
		v.Spaces, v.Declare = [2]string{space, space}, true
		for _, p := range batch.Pairs {
			id := [2]uint64{p.A, p.B}[end]
			v.Pairs = append(v.Pairs, record.Pair{A: id, B: id})
		}
		for from, to := range labelsOf(batch) {
			id := [2][]byte{from, to}[end]
			addLabels(v, id, id)
		}
		if err := e.watchedSink.Add(v); err != nil {
			return err
		}
	}
	return nil
}
