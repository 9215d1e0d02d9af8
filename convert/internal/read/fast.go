package read

import (
	"encoding/binary"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// The careful path splits a row into fields and then asks what each one is,
// which costs tens of nanoseconds. Nearly every line of a large graph is two
// plain integers, so those are read eight bytes at a time, and any other line is
// left to the careful path. A fuzz test holds the two to the same results.

// padding is the zero bytes after a chunk, which let the fast path load whole
// words anywhere, and stop it at the end.
const padding = fields.ReadAhead + 8

// hasFastPath reports whether the ids come first on a line, and have a range.
func (c *chunk) hasFastPath() bool {
	return c.Columns == [2]int{0, 1} && c.IsPlain() && !c.readsValues() && c.First <= min(c.Last[0], c.Last[1])
}

// fastLines appends an edge for each plain line from text[at:], and returns
// where the first other line starts. text ends with padding.
func fastLines(l *formats.Layout, text []byte, at int, pairs []record.Pair) (int, []record.Pair) {
	delimiter, orTab := l.Delimiter, l.Delimiter
	if delimiter == fields.Blank {
		orTab = '\t'
	}
	var tag byte
	if l.EdgeTags != "" {
		tag = l.EdgeTags[0]
	}
	first, spanA, spanB := l.First, l.Last[0]-l.First, l.Last[1]-l.First
	for {
		i := at
		if tag != 0 {
			if text[i] != tag || text[i+1] != delimiter {
				return at, pairs
			}
			i += 2
		}
		for text[i] == ' ' {
			i++
		}
		word := binary.LittleEndian.Uint64(text[i : i+8])
		a, n := fields.EightDigits(word)
		if n == 8 {
			a, n = fields.DigitsAt(text, i)
		}
		i += n
		if c := text[i]; n == 0 || c != delimiter && c != orTab || byte(word) == '0' && n > 1 {
			return at, pairs
		}
		for i++; text[i] == ' '; {
			i++
		}
		word = binary.LittleEndian.Uint64(text[i : i+8])
		b, n := fields.EightDigits(word)
		if n == 8 {
			b, n = fields.DigitsAt(text, i)
		}
		i += n
		if n == 0 || byte(word) == '0' && n > 1 || a-first > spanA || b-first > spanB {
			return at, pairs
		}
		switch c := text[i]; {
		case c == '\n' && !l.NeedsValue:
		case c == '\r' && !l.NeedsValue:
			i = endOfLine(text, i)
		case (c == delimiter || c == orTab) && (!l.NeedsValue || fields.IsDigit(text[i+1]) || text[i+1] == '-'):
			if i = endOfLine(text, i); i < 0 {
				return at, pairs
			}
		default:
			return at, pairs
		}
		pairs = append(pairs, record.Pair{A: a, B: b})
		at = i + 1
	}
}

// endOfLine returns the position of the last byte of the line's end, or -1 if a
// quote or the padding comes first.
func endOfLine(text []byte, i int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for {
		word := binary.LittleEndian.Uint64(text[i : i+8])
		quotes := word ^ '"'*ones
		found := ((word-('\r'+1)*ones)&^word | (quotes-ones)&^quotes) & highs
		i += bits.TrailingZeros64(found) >> 3
		if found == 0 {
			continue
		}
		switch text[i] {
		case '\t':
			i++
		case '\r':
			if text[i+1] == '\n' {
				return i + 1
			}
			return i
		case '\n':
			return i
		default:
			return -1
		}
	}
}
