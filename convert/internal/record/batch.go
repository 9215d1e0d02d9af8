package record

import "github.com/sdfs-big/sdfs-big/internal/fields"

// Len returns the number of edges.
func (b *Batch) Len() uint64 { return uint64(len(b.Pairs) + len(b.Ends)/2) }

// Clear drops the edges, and keeps their memory for the next ones.
func (b *Batch) Clear() {
	b.Pairs, b.Text, b.Ends, b.Kinds = b.Pairs[:0], b.Text[:0], b.Ends[:0], b.Kinds[:0]
}

// Reset is Clear, and takes all else from form.
func (b *Batch) Reset(form Batch) {
	form.Pairs, form.Text, form.Ends = b.Pairs[:0], b.Text[:0], b.Ends[:0]
	*b = form
}

// AddLabels appends an edge between two labels.
func (b *Batch) AddLabels(from, to []byte) {
	b.Text = append(append(b.Text, from...), to...)
	b.Ends = append(b.Ends, uint32(len(b.Text)-len(to)), uint32(len(b.Text)))
}

// AddIDs appends an edge between ids of any kind.
func (b *Batch) AddIDs(from, to *fields.ID) {
	if !from.IsLabel && !to.IsLabel {
		b.Pairs = append(b.Pairs, Pair{A: from.Number, B: to.Number})
		return
	}
	b.Text = from.AppendTo(b.Text)
	middle := len(b.Text)
	b.Text = to.AppendTo(b.Text)
	b.Ends = append(b.Ends, uint32(middle), uint32(len(b.Text)))
}

// Labels yields the two ends of each edge of labels.
func (b *Batch) Labels(yield func(from, to []byte) bool) {
	for i, start := 0, uint32(0); i < len(b.Ends); i, start = i+2, b.Ends[i+1] {
		if !yield(b.Text[start:b.Ends[i]], b.Text[b.Ends[i]:b.Ends[i+1]]) {
			return
		}
	}
}

// Tap is a Sink that shows each batch to Take, if that is set, and keeps nothing.
// Memory is still announced to Ceiling.
type Tap struct {
	Take    func(*Batch) error
	Ceiling Sink
}

// Add implements Sink.
func (t Tap) Add(batch *Batch) error {
	if t.Take == nil {
		return nil
	}
	return t.Take(batch)
}

// DeclareRange implements Sink.
func (Tap) DeclareRange(string, uint64, uint64) error { return nil }

// Reserve implements Reserver.
func (t Tap) Reserve(bytes uint64) error { return Reserve(t.Ceiling, bytes) }
