package formats

import (
	"cmp"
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

// lane gathers the batches of one form. It takes nothing once s has failed, and an
// error of send is a failure of s.
type lane struct {
	s     *Scanner
	send  func(*record.Batch) error
	batch record.Batch
	// labelKinds holds the kinds of the edges of labels, which follow the others.
	labelKinds []record.Kind
}

// addOfKind is add for a format in which an edge of one kind exists only once.
func (l *lane) addOfKind(from, to *fields.ID, kind record.Kind) {
	switch {
	case kind == record.NoKind, l.s.err != nil:
	case from.IsLabel || to.IsLabel:
		l.labelKinds = append(l.labelKinds, kind)
	default:
		l.batch.Kinds = append(l.batch.Kinds, kind)
	}
	l.add(from, to)
}

func (l *lane) add(from, to *fields.ID) {
	if l.s.err == nil {
		l.batch.AddIDs(from, to)
		l.flushIfFull()
	}
}

func (l *lane) addPair(from, to uint64) {
	if l.s.err == nil {
		l.batch.Pairs = append(l.batch.Pairs, record.Pair{A: from, B: to})
		l.flushIfFull()
	}
}

// declare adds a vertex to a lane of declarations.
func (l *lane) declare(vertex *fields.ID) { l.add(vertex, vertex) }

func (l *lane) flushIfFull() {
	if len(l.batch.Pairs) >= batchPairs || len(l.batch.Text) >= batchTextBytes {
		l.flush()
	}
}

func (l *lane) flush() {
	if b := &l.batch; b.Len() > 0 && l.s.err == nil {
		b.Kinds, l.labelKinds = append(b.Kinds, l.labelKinds...), l.labelKinds[:0]
		l.s.fail(l.send(b))
		b.Clear()
	}
}

// emitter checks ids, and gathers them for the Graph.
type emitter struct {
	*File
	// s is the Text. Of a binary file it is empty, and only keeps the first failure.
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
	s := cmp.Or(f.Text, new(Scanner))
	e := &emitter{
		File: f, s: s, place: s.errorf,
		vertices: lane{s: s, send: f.Graph.Add, batch: record.Batch{Spaces: [2]string{f.spaces[0], f.spaces[0]}, Declare: true, Mirrored: mirrored}},
		beyond:   lane{s: s, send: f.Graph.AddBeyond, batch: record.Batch{Spaces: f.spaces}},
	}
	for direction := range e.edges {
		e.edges[direction] = lane{s: s, send: f.Graph.Add, batch: record.Batch{Spaces: f.spaces, Mirrored: mirrored, Direction: record.Direction(direction)}}
	}
	return e
}

// reject fails with a fault of the current line, which eachLine may skip.
func (e *emitter) reject(format string, args ...any) {
	if e.s.err == nil {
		e.s.rejected = e.s.window
		e.s.fail(e.place(format, args...))
	}
}

// eachLine calls read at the start of each line that is neither blank nor a comment,
// and then finishes. What read leaves of its line is passed over. A line that it
// rejects is a bad line, so it must send nothing before it is sure.
func (e *emitter) eachLine(comments string, read func()) error {
	const dosEnd = 0x1a // the mark with which DOS ends a file
	for s, isComment := e.s, classOf(comments); ; {
		s.skipWhile(whitespace)
		c, ok := s.peek()
		if !ok {
			return e.finish()
		}
		if c == fields.BOM[0] && s.accept(fields.BOM) { // as after cat of several files
			continue
		}
		if !isComment[c] && c != dosEnd {
			read()
		}
		if s.rejected != nil && e.SkipBadLines {
			e.Graph.Skip(s.err)
			s.window, s.rejected, s.err = s.rejected, nil, nil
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

// finish sends what is left, or returns the first failure.
func (e *emitter) finish() error {
	for _, l := range []*lane{&e.edges[record.Unstated], &e.edges[record.Directed], &e.edges[record.Symmetric], &e.beyond, &e.vertices} {
		l.flush()
	}
	return e.s.err
}

// set reads an id as it is written: only a plain decimal is an integer, unless
// --ids integer asks for more. A label is copied, into the bytes that d had before.
func (e *emitter) set(d *fields.ID, text []byte) {
	switch number, how := fields.ParseID(text); {
	case how == fields.Plain || e.IntegerIDs && how != fields.NotInteger:
		d.Number, d.IsLabel = number, false
	case len(text) == 0:
		e.reject("an id is empty or missing")
	case e.IntegerIDs:
		e.reject("%.40q is not an integer from 0 to %d", text, uint64(math.MaxUint64))
	default:
		if fault := record.LabelFault(text, e.AnyBytes, e.DecodedFrom != ""); fault != "" {
			e.reject(fault, text)
		}
		d.Label, d.IsLabel = append(d.Label[:0], text...), true
	}
}
