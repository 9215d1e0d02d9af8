package formats

import (
	"bytes"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// maxEdges is far more lines than any file holds, and leaves room to double it.
const maxEdges = 1 << 56

// headerLine is a line above the edges of a format that has a header.
type headerLine struct {
	number uint64
	text   []byte
	words  []string
}

func (h headerLine) errorf(format string, args ...any) error {
	return fields.ErrorAt(h.number, h.text, format, args...)
}

// headerLine takes the next line that is neither blank nor a comment. It has a word,
// which is empty if the scanner has failed.
func (s *Scanner) headerLine(comments, what string) (h headerLine) {
	for isComment := classOf(comments); len(h.words) == 0; s.endLine() {
		if s.skipWhile(whitespace); s.atEnd() {
			s.fail(fmt.Errorf("the file ends before %s", what))
			return headerLine{words: []string{""}}
		}
		if s.atAny(isComment) {
			s.skipLine()
			continue
		}
		h.number, h.text = s.Line(), bytes.Clone(bytes.TrimSpace(s.until(lineEnd)))
		h.words = words(h.text)
	}
	return h
}

// checkSizes refuses at once what could never be converted.
func (h headerLine) checkSizes(edges uint64, vertices ...uint64) error {
	var sum uint64
	for _, n := range vertices {
		if sum += min(n, core.MaxVertices+1); sum > core.MaxVertices {
			return h.errorf("the header declares more than the limit of %d vertices", uint64(core.MaxVertices))
		}
	}
	if edges > maxEdges {
		return h.errorf("the header declares more than the limit of %d edges", uint64(maxEdges))
	}
	return nil
}

// declareFromOne checks the sizes that a header gives, and declares its vertices. It
// also returns an earlier failure of the text.
func (h headerLine) declareFromOne(f *File, vertices, edges uint64) error {
	if f.Text.fail(h.checkSizes(edges, vertices)); f.Text.err != nil {
		return f.Text.err
	}
	return f.Graph.DeclareRange("", 1, vertices)
}

// readCounted reads rows whose number a header promises. Skipped bad lines may
// have been edges or junk, so they widen the match. isHabit, if set, may excuse a count.
func readCounted(f *File, l *Layout, promised uint64, what string, isHabit func(watch.Tally) bool) (watch.Tally, error) {
	count, err := f.Body.Rows(f, l)
	if err != nil || isHabit != nil && isHabit(count) || count.Edges <= promised && promised <= count.Edges+count.Skipped {
		return count, err
	}
	return count, wrongCount(f, "the header promises %d %s, but the file has %d", promised, what, count.Edges)
}

func wrongCount(f *File, format string, args ...any) error {
	if f.IgnoreCounts {
		f.Graph.Warn(format, args...)
		return nil
	}
	return fmt.Errorf(format+" (--ignore-counts converts it anyway)", args...)
}

// commasIfUsed switches to commas if the next row has them, as some files of
// Network Repository do. It returns the words of that row.
func commasIfUsed(f *File, l *Layout) (first []string, err error) {
	s, err := f.Text.sample(Sample.isEnough)
	for _, line := range s.firstRows(l.Comments, 1) {
		first = words(line)
		if _, rest := fields.CutDigits(line); fields.StartsWithAny(rest, ",") {
			l.Delimiter = ','
		}
	}
	return first, err
}
