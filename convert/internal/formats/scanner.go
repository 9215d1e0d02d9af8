package formats

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

const (
	// MaxLineBytes bounds a row of a Layout, far above real use.
	MaxLineBytes = 16 << 20
	// maxTokenBytes is the longest label, with room for escapes.
	maxTokenBytes = 2 * record.MaxLabelBytes
	// longTokenMemory is the window, the copies of two ids and their batches, at
	// their largest. Shorter tokens fit in the buffers that tables would use.
	longTokenMemory = 12 * maxTokenBytes
)

// windowBytes is the usual size of a Scanner's window. Tests lower it.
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

var (
	lineEnd      = classOf("\r\n")
	blank        = classOf(" \t")
	whitespace   = classOf(" \t\r\n")
	tabOrLineEnd = classOf("\t\r\n")
)

// Scanner moves a window over a text. It keeps the first failure in err, its own or
// its reader's, and from then on behaves as at the end of the text. So a reader need
// not test each step: its loops end, and it returns err.
//
// The slices that it returns lie in the window, and are valid until the next call.
// They depend on the content alone, not on how the reads from a pipe fall.
type Scanner struct {
	r       io.Reader
	storage []byte
	// window is the text that has been read, and at the first unused byte of it.
	window []byte
	at     int
	// taken is the offset in the text at which window ends.
	taken int64
	ended bool
	err   error
	// rejected is the window as it was, if err is only a fault of the current line.
	rejected []byte
	// grow announces the memory that a larger storage brings with it.
	grow func(bytes uint64) error

	// Lines are counted only when asked for. line is that of window[counted].
	line    uint64
	counted int
	afterCR bool
}

// Line returns the line of the next byte. LF, CRLF and CR all end a line.
func (s *Scanner) Line() uint64 {
	text := s.window[s.counted:s.at]
	if len(text) == 0 {
		return s.line
	}
	ends := fields.CountLineEnds(text)
	if s.afterCR && text[0] == '\n' {
		ends--
	}
	s.line, s.counted, s.afterCR = s.line+uint64(ends), s.at, text[len(text)-1] == '\r'
	return s.line
}

// errorf describes a fault of the current line, unless reading has failed.
func (s *Scanner) errorf(format string, args ...any) error {
	// Of a long line, the part around the fault is shown.
	const before = 80
	start := max(0, s.at-before)
	start += bytes.LastIndexAny(s.window[start:s.at], "\r\n") + 1
	return cmp.Or[error](s.err, fields.ErrorAt(s.Line(), s.window[start:], format, args...))
}

// failAt fails with a fault of the current line, and shows the given text.
func (s *Scanner) failAt(text []byte, format string, args ...any) {
	s.fail(fields.ErrorAt(s.Line(), text, format, args...))
}

// fill drops the used text, and reads on until there are n bytes. If they outgrow
// the storage, it announces memory. It reports whether there was more to read.
func (s *Scanner) fill(n int, memory uint64) bool {
	if s.ended || s.err != nil {
		return false
	}
	s.Line()
	unused := s.window[s.at:]
	if n > len(s.storage) {
		if s.fail(s.grow(memory)); s.err != nil {
			return false
		}
		s.storage = make([]byte, n)
	}
	kept := copy(s.storage, unused)
	got, err := unpack.Fill(s.r, s.storage[kept:n])
	s.window, s.at, s.counted, s.taken, s.ended = s.storage[:kept+got], 0, 0, s.taken+int64(got), errors.Is(err, io.EOF)
	if !s.ended {
		s.fail(err)
	}
	return got > 0 && s.err == nil
}

// more reads on, for a token that runs to the end of the window.
func (s *Scanner) more() bool {
	token := s.window[s.at:]
	if len(token) > maxTokenBytes && !s.ended {
		s.fail(s.errorf("%.40q... is over the limit of %d MiB for a label, or a quote is never closed", token, record.MaxLabelBytes>>20))
	}
	return s.fill(max(windowBytes, min(2*len(token), maxTokenBytes+1)), longTokenMemory)
}

// Peek returns up to n unused bytes, and whether they are the last.
func (s *Scanner) Peek(n int) (text []byte, last bool, err error) {
	if len(s.window)-s.at <= n {
		// The memory is smaller buffers not yet collected, a chunk's copy and its labels.
		s.fill(n+1, 4*uint64(n))
	}
	text = s.window[s.at:]
	return text[:min(n, len(text))], len(text) <= n, s.err
}

// Skip passes over n bytes that Peek returned, for a caller that counts the lines itself.
func (s *Scanner) Skip(n int) { s.at, s.counted = s.at+n, s.at+n }

// Offset returns the place of the next byte in the text.
func (s *Scanner) Offset() int64 { return s.taken - int64(len(s.window)-s.at) }

// Jump goes on with r, which starts at an offset in the text.
func (s *Scanner) Jump(r io.Reader, offset int64) {
	s.r, s.taken, s.window, s.at, s.counted, s.ended = r, offset, nil, 0, 0, false
}

// decode converts the unused text from an encoding, and returns what fields.Decode calls that.
func (s *Scanner) decode(encoding string) (string, error) {
	s.Line()
	r, name, err := fields.Decode(io.MultiReader(bytes.NewReader(bytes.Clone(s.window[s.at:])), s.r), encoding)
	s.Jump(r, 0)
	return name, err
}

// fail ends the text here, unless err is nil or is not the first.
func (s *Scanner) fail(err error) {
	if err != nil && s.err == nil {
		s.err, s.window = err, s.window[:s.at]
	}
}

// peek returns the next byte, or false at the end.
func (s *Scanner) peek() (byte, bool) {
	if s.atEnd() {
		return 0, false
	}
	return s.window[s.at], true
}

func (s *Scanner) atEnd() bool { return s.at == len(s.window) && !s.more() }

// atAny reports whether the next byte is in c, or the text has ended.
func (s *Scanner) atAny(c *class) bool {
	next, ok := s.peek()
	return !ok || c[next]
}

// ahead returns the next n bytes, or fewer at the end, and leaves them unused.
func (s *Scanner) ahead(n int) []byte {
	for hasMore := true; hasMore && len(s.window)-s.at < n; {
		hasMore = s.more()
	}
	return s.window[s.at:min(s.at+n, len(s.window))]
}

// startsWith reports whether the unused text starts with word.
func (s *Scanner) startsWith(word string) bool {
	if len(s.window)-s.at < len(word) && len(s.ahead(len(word))) < len(word) {
		return false
	}
	return s.window[s.at] == word[0] && string(s.window[s.at:s.at+len(word)]) == word
}

// accept passes over word, if that comes next.
func (s *Scanner) accept(word string) bool {
	found := s.startsWith(word)
	if found {
		s.at += len(word)
	}
	return found
}

// until takes the bytes before the next one in stop, or before the end.
func (s *Scanner) until(stop *class) []byte {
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
func (s *Scanner) skipUntil(stop *class) { s.skip(stop, false) }

// skipWhile passes over any number of bytes that are in c.
func (s *Scanner) skipWhile(c *class) { s.skip(c, true) }

func (s *Scanner) skip(c *class, members bool) {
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
func (s *Scanner) skipLine() {
	const blockBytes = 1 << 10
	for !s.atAny(lineEnd) {
		block := s.window[s.at:min(s.at+blockBytes, len(s.window))]
		block, _, _ = bytes.Cut(block, []byte{'\n'})
		block, _, _ = bytes.Cut(block, []byte{'\r'})
		s.at += len(block)
	}
}

// endLine passes over one line end, if that comes next.
func (s *Scanner) endLine() {
	s.accept("\r")
	s.accept("\n")
}

// integer takes a word, and returns its value if it is an integer.
func (s *Scanner) integer() (word []byte, value uint64, isInteger bool) {
	if len(s.window)-s.at > fields.ReadAhead {
		if value, n := fields.DigitsAt(s.window, s.at); n > 0 && whitespace[s.window[s.at+n]] {
			s.at += n
			return s.window[s.at-n : s.at], value, true
		}
	}
	word = s.until(whitespace)
	value, how := fields.ParseID(word)
	return word, value, how != fields.NotInteger && how != fields.Rounded
}

// skipPast passes over any text up to and including word, and reports whether
// there was one.
func (s *Scanner) skipPast(word string) bool {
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
func (s *Scanner) field() []byte {
	text := s.until(tabOrLineEnd)
	if s.at < len(s.window) && s.window[s.at] == '\t' {
		s.at++
	}
	return trimSpaces(text)
}

// skipField passes over a field of any length.
func (s *Scanner) skipField() {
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
