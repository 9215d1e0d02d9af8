package fields

import (
	"bytes"
	"iter"
	"strings"
)

// A line ends at LF, at CRLF or at a bare CR, and one file may mix them.

// CutLine returns the first line of text, without its end, and what follows.
func CutLine(text []byte) (line, rest []byte) {
	for i, c := range text {
		if c <= '\r' && IsLineEnd(c) {
			return text[:i], text[i+LineEndLength(text[i:]):]
		}
	}
	return text, text[len(text):]
}

// IsLineEnd reports whether c starts the end of a line.
func IsLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// LineEndLength returns the length of the line end that starts text, or 0.
func LineEndLength(text []byte) int {
	switch {
	case len(text) == 0 || !IsLineEnd(text[0]):
		return 0
	case len(text) > 1 && text[0] == '\r' && text[1] == '\n':
		return 2
	}
	return 1
}

// WholeLines returns the length of the lines of text that are known to be
// complete when more text may follow. A final CR could be half of a CRLF.
func WholeLines(text []byte) int {
	text = bytes.TrimSuffix(text, []byte{'\r'})
	end := len(text)
	for end > 0 && !IsLineEnd(text[end-1]) {
		end--
	}
	return end
}

// CountLineEnds returns how many lines end within text.
func CountLineEnds(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if returns := bytes.Count(text, []byte{'\r'}); returns > 0 {
		n += returns - bytes.Count(text, []byte("\r\n"))
	}
	return n
}

// FilledLines yields the lines of text, trimmed, leaving out blank ones.
func FilledLines(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := text; len(rest) > 0; {
			var line []byte
			line, rest = CutLine(rest)
			if line = bytes.TrimSpace(line); len(line) > 0 && !yield(line) {
				return
			}
		}
	}
}

// StartsWithAny reports whether the first byte of text is in set.
func StartsWithAny(text []byte, set string) bool {
	return len(text) > 0 && strings.IndexByte(set, text[0]) >= 0
}
