package read

import (
	"bytes"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// sampleBytes is how much of a file's start decides its format and layout.
const sampleBytes = 256 << 10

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
		whole := fields.WholeLines(window)
		s := sample{lines: window[:whole], partial: window[whole:], firstLine: t.line}
		if t.hasLongLines || s.isEnough() || n >= MaxLineBytes {
			return s, nil
		}
	}
}

// isEnough reports whether the sample has a few rows, or has run into the long
// line of an adjacency list, which may never fit.
func (s sample) isEnough() bool {
	rows := 0
	for line := range s.eachLine {
		if !fields.StartsWithAny(line, dimacsComments) || !sniff.IsPlainComment(line) {
			if rows++; rows == 4 {
				return true
			}
		}
	}
	return s.endsInLongList() || len(s.partial) >= sampleBytes/2 && s.hasOwnSyntax()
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
func (s sample) eachLine(yield func([]byte) bool) { fields.FilledLines(s.lines)(yield) }

// firstRows returns the first lines that start with none of the given bytes.
func (s sample) firstRows(comments string, most int) [][]byte {
	var rows [][]byte
	for line := range s.eachLine {
		if !fields.StartsWithAny(line, comments) {
			if rows = append(rows, line); len(rows) == most {
				break
			}
		}
	}
	return rows
}

func (s sample) hasRowStartingWith(prefix string) bool {
	for line := range s.eachLine {
		if bytes.HasPrefix(line, []byte(prefix)) {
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
