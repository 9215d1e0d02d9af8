package read

import (
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// maxTokenBytes is far longer than any number.
const maxTokenBytes = 1 << 10

type tokenKind uint8

const (
	tokenInteger tokenKind = iota
	tokenWord
	tokenLineEnd
	// tokenEnd also follows a failure, which is then in err.
	tokenEnd
)

// tokens reads adjacency lists word by word, so a hub's line may be of any length.
type tokens struct {
	text *text
	// window is a view of the unread text, read up to at.
	window []byte
	at     int
	last   bool
	// start is where the last word began.
	start int
	err   error
}

func (t *tokens) word() []byte { return t.window[t.start:t.at] }

// refill makes sure that a whole token lies ahead, and reports whether any does.
func (t *tokens) refill() bool {
	if t.last || t.err != nil {
		return t.at < len(t.window)
	}
	t.text.unread = t.text.unread[t.at:]
	t.window, t.last, t.err = t.text.peek(chunkBytes)
	t.start, t.at = 0, 0
	return len(t.window) > 0
}

func (t *tokens) next() (tokenKind, uint64) {
	for {
		if len(t.window)-t.at <= maxTokenBytes && !t.refill() {
			return tokenEnd, 0
		}
		switch c := t.window[t.at]; {
		case c == ' ' || c == '\t':
			t.at++
			continue
		case fields.IsLineEnd(c):
			t.at += fields.LineEndLength(t.window[t.at:])
			t.text.line++
			return tokenLineEnd, 0
		}
		t.start = t.at
		if len(t.window)-t.at > fields.ReadAhead {
			if value, n := fields.DigitsAt(t.window, t.at); n > 0 && isSpace(t.window[t.at+n]) {
				t.at += n
				return tokenInteger, value
			}
		}
		return t.slowWord()
	}
}

func (t *tokens) slowWord() (tokenKind, uint64) {
	for t.at < len(t.window) && !isSpace(t.window[t.at]) {
		if t.at++; t.at-t.start == maxTokenBytes {
			return tokenWord, 0
		}
	}
	if value, how := fields.ParseID(t.word()); how != fields.NotInteger && how != fields.Rounded {
		return tokenInteger, value
	}
	return tokenWord, 0
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || fields.IsLineEnd(c) }

// nextOnAnyLine passes over line ends.
func (t *tokens) nextOnAnyLine() (tokenKind, uint64) {
	for {
		if kind, value := t.next(); kind != tokenLineEnd {
			return kind, value
		}
	}
}

// isWeight reports whether the last token, of this kind, is a number of any sort.
func (t *tokens) isWeight(kind tokenKind) bool {
	return kind == tokenInteger || kind == tokenWord && fields.IsNumber(string(t.word()))
}

// errorf describes the last word, unless reading failed.
func (t *tokens) errorf(format string, args ...any) error {
	if t.err != nil {
		return t.err
	}
	return fields.ErrorAt(t.text.line, t.word(), format, args...)
}

// arcs gathers the arcs of adjacency lists into batches.
type arcs struct {
	sink  record.Sink
	batch record.Batch
}

const arcsPerBatch = 1 << 14

func newArcs(sink record.Sink, direction record.Direction) *arcs {
	return &arcs{sink: sink, batch: record.Batch{Mirrored: true, Direction: direction}}
}

func (a *arcs) add(from, to uint64) error {
	if a.batch.Pairs = append(a.batch.Pairs, record.Pair{A: from, B: to}); len(a.batch.Pairs) < arcsPerBatch {
		return nil
	}
	return a.flush()
}

func (a *arcs) flush() error {
	err := a.sink.Add(&a.batch)
	a.batch.Pairs = a.batch.Pairs[:0]
	return err
}
