package formats

import (
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// A batch is sent when it has this many pairs or bytes of labels, so batches
// depend on the input alone.
const (
	batchPairs     = 1 << 14
	batchTextBytes = 32 << 10
)

// lane gathers the batches of one sink.
type lane struct {
	sink  record.Sink
	batch record.Batch
	// labelKinds holds the kinds of the edges of labels, which follow the others.
	labelKinds []record.Kind
}

// addOfKind is add for a format in which an edge of one kind exists only once.
func (l *lane) addOfKind(from, to *fields.ID, kind record.Kind) error {
	switch {
	case kind == record.NoKind:
	case from.IsLabel || to.IsLabel:
		l.labelKinds = append(l.labelKinds, kind)
	default:
		l.batch.Kinds = append(l.batch.Kinds, kind)
	}
	return l.add(from, to)
}

func (l *lane) add(from, to *fields.ID) error {
	b := &l.batch
	if from.IsLabel || to.IsLabel {
		b.Text = from.AppendTo(b.Text)
		middle := len(b.Text)
		b.Text = to.AppendTo(b.Text)
		b.Ends = append(b.Ends, uint32(middle), uint32(len(b.Text)))
	} else {
		b.Pairs = append(b.Pairs, record.Pair{A: from.Number, B: to.Number})
	}
	return l.flushIfFull()
}

// declare adds a vertex to a lane of declarations.
func (l *lane) declare(vertex *fields.ID) error { return l.add(vertex, vertex) }

func (l *lane) flushIfFull() error {
	if len(l.batch.Pairs) < batchPairs && len(l.batch.Text) < batchTextBytes {
		return nil
	}
	return l.flush()
}

func (l *lane) flush() error {
	b := &l.batch
	if len(b.Pairs)+len(b.Ends) == 0 {
		return nil
	}
	b.Kinds = append(b.Kinds, l.labelKinds...)
	err := l.sink.Add(b)
	b.Kinds, l.labelKinds = b.Kinds[:0], l.labelKinds[:0]
	b.Pairs, b.Text, b.Ends = b.Pairs[:0], b.Text[:0], b.Ends[:0]
	return err
}

// emitter checks ids, and gathers them for the sinks.
type emitter struct {
	in  Input
	out Output
	// vertices declares ids in the space of an edge's first end.
	vertices, beyond lane
	// edges has a lane for each record.Direction.
	edges [record.Symmetric + 1]lane
	// place returns an error that says where the reader is.
	place func(format string, args ...any) error
	// tokenBytes and tableBytes are the memory that has been announced.
	tokenBytes, tableBytes uint64
}

// newEmitter is told whether the format may list one edge from both of its ends.
func newEmitter(in Input, out Output, mirrored bool) *emitter {
	e := &emitter{
		in: in, out: out,
		vertices: lane{sink: out.Sink, batch: record.Batch{Spaces: [2]string{in.Spaces[0], in.Spaces[0]}, Declare: true, Mirrored: mirrored}},
		beyond:   lane{sink: out.Beyond, batch: record.Batch{Spaces: in.Spaces}},
	}
	for direction := range e.edges {
		e.edges[direction] = lane{sink: out.Sink, batch: record.Batch{Spaces: in.Spaces, Mirrored: mirrored, Direction: record.Direction(direction)}}
	}
	return e
}

// kindOf returns the kind that a text stands for, which only a multigraph needs.
func (e *emitter) kindOf(text []byte) record.Kind {
	if !e.in.Multigraph {
		return record.NoKind
	}
	return record.Kind(xxhash.Sum64(text) | 1)
}

// reserve raises one of the emitter's two shares of memory.
func (e *emitter) reserve(share *uint64, bytes uint64) error {
	*share = bytes
	return e.out.Reserve(e.tokenBytes + e.tableBytes)
}

// finish sends what is left, unless reading has failed.
func (e *emitter) finish(err error) error {
	for _, l := range []*lane{&e.edges[record.Unstated], &e.edges[record.Directed], &e.edges[record.Symmetric], &e.beyond, &e.vertices} {
		if err == nil {
			err = l.flush()
		}
	}
	return err
}

// set reads an id as it is written: only a plain decimal is an integer, unless
// --ids integer asks for more. A label is copied, into the bytes that d had before.
func (e *emitter) set(d *fields.ID, text []byte) error {
	number, how := fields.ParseID(text)
	if how == fields.Plain || e.in.IntegerIDs && how != fields.NotInteger {
		d.Number, d.IsLabel = number, false
		return nil
	}
	switch {
	case len(text) == 0:
		return e.place("an id is empty or missing")
	case e.in.IntegerIDs:
		return e.place("%.40q is not an integer from 0 to %d", text, uint64(math.MaxUint64))
	}
	if fault := record.LabelFault(text, e.in.AnyBytes, e.in.Transcoded); fault != "" {
		return e.place(fault, text)
	}
	d.Label, d.IsLabel = append(d.Label[:0], text...), true
	return nil
}
