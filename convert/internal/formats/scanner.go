package formats

import (
	"bytes"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

const (
	// maxTokenBytes is the longest label, with room for escapes.
	maxTokenBytes = 2 * record.MaxLabelBytes
	// longTokenMemory is the window, the copies of two ids and their batches, at
	// their largest. Shorter tokens fit in the buffers that tables would use.
	longTokenMemory = 12 * maxTokenBytes
)

// windowBytes is the usual size of a scanner's window. Tests lower it.
var windowBytes = 128 << 10

// class is a set of bytes.
type class [256]bool

func classOf(members string) *class {
	var c class
	for i := range len(members) {
		c[members[i]] = true
	}
	return &c
}

func (c class) inverse() *class {
	for i := range c {
		c[i] = !c[i]
	}
	return &c
}

var (
	lineEnd      = classOf("\r\n")
	blank        = classOf(" \t")
	whitespace   = classOf(" \t\r\n")
	tabOrLineEnd = classOf("\t\r\n")
)

// scanner moves a window over a text. After a failure, which is kept in err, it
// behaves as at the end of the text. The slices that it returns lie in the window,
// and are valid until the next call.
type scanner struct {
	r       io.Reader
	storage []byte
	// window is the text that has been read, and at the first unused byte of it.
	window []byte
	at     int
	ended  bool
	err    error
	// grow announces the memory for long tokens.
	grow func() error

	// Lines are counted only when asked for. line is that of window[counted].
	line    uint64
	counted int
	afterCR bool
}

func newScanner(in Input, e *emitter) *scanner {
	s := &scanner{r: in.Content, storage: make([]byte, windowBytes), line: in.FirstLine}
	s.grow = func() error { return e.reserve(&e.tokenBytes, longTokenMemory) }
	e.place = s.errorf
	return s
}

// lineNumber returns the line of the next byte. LF, CRLF and CR all end a line.
func (s *scanner) lineNumber() uint64 {
	text := s.window[s.counted:s.at]
	if len(text) == 0 {
		return s.line
	}
	ends := bytes.Count(text, []byte{'\n'})
	if returns := bytes.Count(text, []byte{'\r'}); returns > 0 {
		ends += returns - bytes.Count(text, []byte("\r\n"))
	}
	if s.afterCR && text[0] == '\n' {
		ends--
	}
	s.line, s.counted, s.afterCR = s.line+uint64(ends), s.at, text[len(text)-1] == '\r'
	return s.line
}

// errorf describes a fault of the current line, unless reading has failed.
func (s *scanner) errorf(format string, args ...any) error {
	if s.err != nil {
		return s.err
	}
	// Of a long line, the part around the fault is shown.
	const before = 80
	start := max(0, s.at-before)
	start += bytes.LastIndexAny(s.window[start:s.at], "\r\n") + 1
	return fields.ErrorAt(s.lineNumber(), s.window[start:], format, args...)
}

// more drops the used text and reads on. It reports whether that gave any.
func (s *scanner) more() bool {
	if s.ended || s.err != nil {
		return false
	}
	s.lineNumber()
	unused := s.window[s.at:]
	if len(unused) == len(s.storage) {
		if len(unused) > maxTokenBytes {
			s.fail(s.errorf("%.40q... is over the limit of %d MiB for a label, or a quote is never closed", unused, record.MaxLabelBytes>>20))
			return false
		}
		if err := s.grow(); err != nil {
			s.fail(err)
			return false
		}
		s.storage = make([]byte, min(2*len(unused), maxTokenBytes+1))
	}
	kept := copy(s.storage, unused)
	n, err := unpack.Fill(s.r, s.storage[kept:])
	s.window, s.at, s.counted, s.ended = s.storage[:kept+n], 0, 0, errors.Is(err, io.EOF)
	if err != nil && !s.ended {
		s.fail(err)
		return false
	}
	return n > 0
}

func (s *scanner) fail(err error) { s.err, s.window = err, s.window[:s.at] }

// peek returns the next byte, or false at the end.
func (s *scanner) peek() (byte, bool) {
	if s.at == len(s.window) && !s.more() {
		return 0, false
	}
	return s.window[s.at], true
}

// atAny reports whether the next byte is in c, or the text has ended.
func (s *scanner) atAny(c *class) bool {
	next, ok := s.peek()
	return !ok || c[next]
}

// ahead returns the next n bytes, or fewer at the end, and leaves them unused.
func (s *scanner) ahead(n int) []byte {
	for len(s.window)-s.at < n && s.more() {
	}
	return s.window[s.at:min(s.at+n, len(s.window))]
}

// startsWith reports whether the unused text starts with word.
func (s *scanner) startsWith(word string) bool {
	if len(s.window)-s.at < len(word) && len(s.ahead(len(word))) < len(word) {
		return false
	}
	return s.window[s.at] == word[0] && string(s.window[s.at:s.at+len(word)]) == word
}

// accept passes over word, if that comes next.
func (s *scanner) accept(word string) bool {
	found := s.startsWith(word)
	if found {
		s.at += len(word)
	}
	return found
}

// until takes the bytes before the next one in stop, or before the end.
func (s *scanner) until(stop *class) []byte {
	for length := 0; ; {
		text := s.window[s.at:]
		for length < len(text) && !stop[text[length]] {
			length++
		}
		if length < len(text) || !s.more() {
			text = s.window[s.at:min(s.at+length, len(s.window))]
			s.at += len(text)
			return text
		}
	}
}

// skipUntil passes over any number of bytes that are not in stop.
func (s *scanner) skipUntil(stop *class) { s.skip(stop, false) }

// skipWhile passes over any number of bytes that are in c.
func (s *scanner) skipWhile(c *class) { s.skip(c, true) }

func (s *scanner) skip(c *class, members bool) {
	for {
		text, i := s.window, s.at
		for i < len(text) && c[text[i]] == members {
			i++
		}
		if s.at = i; i < len(text) || !s.more() {
			return
		}
	}
}

// skipLine is skipUntil(lineEnd), fast enough for a chromosome. It searches in
// blocks, so that a file with only CR does not cost a window for each line.
func (s *scanner) skipLine() {
	const blockBytes = 1 << 10
	for !s.atAny(lineEnd) {
		block := s.window[s.at:min(s.at+blockBytes, len(s.window))]
		block, _, _ = bytes.Cut(block, []byte{'\n'})
		block, _, _ = bytes.Cut(block, []byte{'\r'})
		s.at += len(block)
	}
}

// skipPast passes over any text up to and including word, and reports whether
// there was one.
func (s *scanner) skipPast(word string) bool {
	for {
		if i := bytes.Index(s.window[s.at:], []byte(word)); i >= 0 {
			s.at += i + len(word)
			return true
		}
		if s.at = max(s.at, len(s.window)-len(word)+1); !s.more() {
			s.at = len(s.window)
			return false
		}
	}
}

// field takes the text up to the next tab, without the spaces around it. It
// stays at the end of a line, where each further field is empty.
func (s *scanner) field() []byte {
	text := s.until(tabOrLineEnd)
	if s.at < len(s.window) && s.window[s.at] == '\t' {
		s.at++
	}
	return trimSpaces(text)
}

// skipField passes over a field of any length.
func (s *scanner) skipField() {
	s.skipUntil(tabOrLineEnd)
	s.accept("\t")
}

const noBreakSpace = "\u00a0"

// trimSpaces also trims the no-break spaces that pasted text brings.
func trimSpaces(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 0x5e && text[n-1]-'!' < 0x5e {
		return text
	}
	return bytes.Trim(text, " \t"+noBreakSpace)
}
