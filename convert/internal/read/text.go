package read

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/textenc"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// sampleBytes is how much of a file's start decides its format and layout.
const sampleBytes = 256 << 10

// text is decoded text with look-ahead. What it returns depends on the content
// alone, not on how the reads from a pipe fall.
type text struct {
	r       io.Reader
	storage []byte
	unread  []byte
	ended   bool
	// line is the number of the first unread line.
	line uint64
	// reserve announces a buffer larger than the usual one.
	reserve func(bytes uint64) error
}

func newText(r io.Reader) *text {
	return &text{r: r, line: 1, reserve: func(uint64) error { return nil }}
}

func textOf(content []byte) *text { return &text{unread: content, ended: true, line: 1} }

// peek returns up to n unread bytes, and whether they are the last. They stay
// valid until the next peek.
func (t *text) peek(n int) ([]byte, bool, error) {
	if len(t.unread) <= n && !t.ended {
		if len(t.storage) <= n {
			if n > sampleBytes {
				// Smaller buffers not yet collected, a chunk's copy and its labels.
				if err := t.reserve(4 * uint64(n)); err != nil {
					return nil, false, err
				}
			}
			t.storage = make([]byte, max(n, sampleBytes)+1)
		}
		kept := copy(t.storage, t.unread)
		got, err := unpack.Fill(t.r, t.storage[kept:max(n, chunkBytes)+1])
		t.unread, t.ended = t.storage[:kept+got], errors.Is(err, io.EOF)
		if err != nil && !t.ended {
			return nil, false, err
		}
	}
	return t.unread[:min(n, len(t.unread))], len(t.unread) <= n, nil
}

// skipLines passes over the next n bytes, which peek returned as whole lines.
func (t *text) skipLines(n int) {
	t.line += uint64(textenc.CountLineEnds(t.unread[:n]))
	t.unread = t.unread[n:]
}

// nextLine returns a line without its end, or io.EOF. Its number is t.line-1.
func (t *text) nextLine() ([]byte, error) {
	for n := 256; ; n *= 2 {
		window, last, err := t.peek(n)
		if err != nil {
			return nil, err
		}
		if len(window) == 0 {
			return nil, io.EOF
		}
		if line, rest := textenc.CutLine(window); len(rest) > 0 || last {
			t.unread = t.unread[len(window)-len(rest):]
			t.line++
			return line, nil
		}
		if n >= MaxLineBytes {
			return nil, errLongLine(t.line, window)
		}
	}
}

// sample is the start of a file.
type sample struct {
	// lines holds whole lines, and partial the start of the next one.
	lines, partial []byte
	// complete is set if the file ends there.
	complete  bool
	firstLine uint64
}

// sample looks ahead, further than usual if the lines are few or all comments.
func (t *text) sample() (sample, error) {
	for n := sampleBytes; ; n *= 2 {
		window, last, err := t.peek(n)
		if err != nil || last {
			return sample{lines: window, complete: true, firstLine: t.line}, err
		}
		whole := textenc.WholeLines(window)
		s := sample{lines: window[:whole], partial: window[whole:], firstLine: t.line}
		if s.isEnough() || n >= MaxLineBytes {
			return s, nil
		}
	}
}

// isEnough reports whether the sample has a few rows, or has run into the long
// line of an adjacency list, which may never fit.
func (s sample) isEnough() bool {
	rows := 0
	for line := range s.eachLine {
		if !startsWithAny(line, dimacsComments) || !isPlainComment(line) {
			if rows++; rows == 4 {
				return true
			}
		}
	}
	return s.endsInLongList()
}

func (s sample) endsInLongList() bool {
	const tail = 1 << 10
	if len(s.partial) < sampleBytes/2 {
		return false
	}
	end := s.partial[len(s.partial)-tail:]
	return len(bytes.Trim(end, "0123456789. \t")) == 0 && bytes.ContainsAny(end, " \t")
}

// eachLine yields the sample's lines, trimmed, leaving out blank ones.
func (s sample) eachLine(yield func([]byte) bool) {
	for rest := s.lines; len(rest) > 0; {
		var line []byte
		line, rest = textenc.CutLine(rest)
		if line = bytes.TrimSpace(line); len(line) > 0 && !yield(line) {
			return
		}
	}
}

// firstRows returns the first lines that start with none of the given bytes.
func (s sample) firstRows(comments string, most int) [][]byte {
	var rows [][]byte
	for line := range s.eachLine {
		if !startsWithAny(line, comments) {
			if rows = append(rows, line); len(rows) == most {
				break
			}
		}
	}
	return rows
}

func startsWithAny(line []byte, set string) bool {
	for i := range len(set) {
		if len(line) > 0 && line[0] == set[i] {
			return true
		}
	}
	return false
}

// words splits a header line at spaces, tabs and commas. It returns at most 16.
func words(line []byte) []string {
	var all []string
	for word := range bytes.FieldsFuncSeq(line, func(r rune) bool { return r == ' ' || r == '\t' || r == ',' }) {
		if all = append(all, string(word)); len(all) == 16 {
			break
		}
	}
	return all
}

// lineError is a fault of one line. The caller of a reader adds the file's name.
type lineError struct {
	line    uint64
	text    string
	problem string
}

func errAt(line uint64, content []byte, format string, args ...any) *lineError {
	const shown = 120
	first, _ := textenc.CutLine(content[:min(len(content), shown+1)])
	e := &lineError{line: line, text: string(bytes.TrimRight(first, " ")), problem: fmt.Sprintf(format, args...)}
	if len(first) > shown {
		e.text = string(first[:shown]) + "..."
	}
	return e
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %q: %s", e.line, e.text, e.problem) }

func errLongLine(line uint64, content []byte) error {
	return errAt(line, content, "the row is longer than the limit of %d MiB, or a quote is never closed (see --no-quotes)", MaxLineBytes>>20)
}
