package read

import (
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// text is decoded text with look-ahead. What it returns depends on the content
// alone, not on how the reads from a pipe fall.
type text struct {
	r       io.Reader
	storage []byte
	unread  []byte
	ended   bool
	// taken is the offset at which unread ends.
	taken int64
	// line is the number of the first unread line.
	line uint64
	// hasLongLines is set if lines may be of any length, so that a sample never grows.
	hasLongLines bool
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
		t.taken += int64(got)
		t.unread, t.ended = t.storage[:kept+got], errors.Is(err, io.EOF)
		if err != nil && !t.ended {
			return nil, false, err
		}
	}
	return t.unread[:min(n, len(t.unread))], len(t.unread) <= n, nil
}

// offset returns the place of the first unread byte.
func (t *text) offset() int64 { return t.taken - int64(len(t.unread)) }

// Read hands out the unread text, for a reader that counts lines itself.
func (t *text) Read(p []byte) (int, error) {
	if len(t.unread) > 0 {
		n := copy(p, t.unread)
		t.unread = t.unread[n:]
		return n, nil
	}
	if t.ended {
		return 0, io.EOF
	}
	return t.r.Read(p)
}

// skipLines passes over the next n bytes, which peek returned as whole lines.
func (t *text) skipLines(n int) {
	t.line += uint64(fields.CountLineEnds(t.unread[:n]))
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
		if line, rest := fields.CutLine(window); len(rest) > 0 || last {
			t.unread = t.unread[len(window)-len(rest):]
			t.line++
			return line, nil
		}
		if n >= MaxLineBytes {
			return nil, errLongLine(t.line, window)
		}
	}
}

func errLongLine(line uint64, content []byte) error {
	return fields.ErrorAt(line, content, "the row is longer than the limit of %d MiB, or a quote is never closed (see --no-quotes)", MaxLineBytes>>20)
}
