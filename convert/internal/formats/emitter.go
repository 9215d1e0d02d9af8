package formats

import (
	"cmp"
	"errors"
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

// lane gathers the batches of one form.
type lane struct {
	send  func(*record.Batch) error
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
	l.batch.AddIDs(from, to)
	return l.flushIfFull()
}

func (l *lane) addPair(from, to uint64) error {
	l.batch.Pairs = append(l.batch.Pairs, record.Pair{A: from, B: to})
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
	if b.Len() == 0 {
		return nil
	}
	b.Kinds, l.labelKinds = append(b.Kinds, l.labelKinds...), l.labelKinds[:0]
	defer b.Clear()
	return l.send(b)
}

// emitter checks ids, and gathers them for the Graph.
type emitter struct {
	*File
	// s is the Text.
	s *Scanner
	// vertices declares ids in the space of an edge's first end. beyond takes the
	// edges that --min and --max leave out.
	vertices, beyond lane
	// edges has a lane for each record.Direction.
	edges [record.Symmetric + 1]lane
	// place returns an error that says where the reader is.
	place func(format string, args ...any) error
}

// newEmitter is told whether the format may list one edge from both of its ends.
func newEmitter(f *File, mirrored bool) *emitter {
	e := &emitter{
		File: f, s: f.Text, place: f.Text.errorf,
		vertices: lane{send: f.Graph.Add, batch: record.Batch{Spaces: [2]string{f.spaces[0], f.spaces[0]}, Declare: true, Mirrored: mirrored}},
		beyond:   lane{send: f.Graph.AddBeyond, batch: record.Batch{Spaces: f.spaces}},
	}
	for direction := range e.edges {
		e.edges[direction] = lane{send: f.Graph.Add, batch: record.Batch{Spaces: f.spaces, Mirrored: mirrored, Direction: record.Direction(direction)}}
	}
	return e
}

// eachLine calls read at the start of each line that is neither blank nor a comment,
// and then sends what is left. What read leaves of its line is passed over. An error
// from place makes it a bad line, so read must send nothing before it is sure.
func (e *emitter) eachLine(comments string, read func() error) error {
	const dosEnd = 0x1a // the mark with which DOS ends a file
	for s, isComment := e.s, classOf(comments); ; {
		s.skipWhile(whitespace)
		c, ok := s.peek()
		if !ok {
			return e.finish(s.err)
		}
		if c == fields.BOM[0] && s.accept(fields.BOM) { // as after cat of several files
			continue
		}
		if !isComment[c] && c != dosEnd {
			if err := read(); err != nil || s.err != nil {
				if _, isBad := errors.AsType[*fields.LineError](err); !isBad || !e.SkipBadLines || s.err != nil {
					return cmp.Or(s.err, err)
				}
				e.Graph.Skip(err)
			}
		}
		s.skipLine()
	}
}

// kindOf returns the kind that a text stands for, which only a multigraph needs.
func (e *emitter) kindOf(text []byte) record.Kind {
	if !e.Multigraph {
		return record.NoKind
	}
	return record.Kind(xxhash.Sum64(text) | 1)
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
	if how == fields.Plain || e.IntegerIDs && how != fields.NotInteger {
		d.Number, d.IsLabel = number, false
		return nil
	}
	switch {
	case len(text) == 0:
		return e.place("an id is empty or missing")
	case e.IntegerIDs:
		return e.place("%.40q is not an integer from 0 to %d", text, uint64(math.MaxUint64))
	}
	if fault := record.LabelFault(text, e.AnyBytes, e.DecodedFrom != ""); fault != "" {
		return e.place(fault, text)
	}
	d.Label, d.IsLabel = append(d.Label[:0], text...), true
	return nil
}
