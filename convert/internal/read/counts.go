package read

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// maxEdges is far more lines than any file holds, and leaves room to double it.
const maxEdges = 1 << 56

// leftAndRight names the id spaces of a bipartite edge list.
var leftAndRight = [2]string{"left", "right"}

// headerLine is a line above the edges of a format that has a header.
type headerLine struct {
	number uint64
	text   []byte
	words  []string
}

func (h headerLine) errorf(format string, args ...any) error {
	return fields.ErrorAt(h.number, h.text, format, args...)
}

// nextHeaderLine returns the next line that is neither blank nor a comment.
func (t *text) nextHeaderLine(comments, what string) (headerLine, error) {
	for {
		line, err := t.nextLine()
		if errors.Is(err, io.EOF) {
			return headerLine{}, fmt.Errorf("the file ends before %s", what)
		}
		if err != nil {
			return headerLine{}, err
		}
		if line = bytes.TrimSpace(line); !fields.StartsWithAny(line, comments) && len(words(line)) > 0 {
			return headerLine{number: t.line - 1, text: bytes.Clone(line), words: words(line)}, nil
		}
	}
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

// boundFromOne makes the layout refuse ids outside 1 to rows and 1 to cols.
func (l *layout) boundFromOne(rows, cols uint64) {
	l.first, l.last = 1, [2]uint64{rows, cols}
}

// checkCount compares the rows read with a header's promise. Skipped bad lines
// may have been edges or junk, so they widen the match.
func (f *file) checkCount(promised uint64, count tally, what string) error {
	if count.edges <= promised && promised <= count.edges+count.skipped {
		return nil
	}
	return f.wrongCount("the header promises %d %s, but the file has %d", promised, what, count.edges)
}

func (f *file) wrongCount(format string, args ...any) error {
	if f.opt.IgnoreCounts {
		f.warn(format, args...)
		return nil
	}
	return fmt.Errorf(format+" (--ignore-counts converts it anyway)", args...)
}

// commasIfUsed switches to commas if the next row has them, as some files of
// Network Repository do.
func (f *file) commasIfUsed(l *layout) (first []string, err error) {
	s, err := f.text.sample()
	for _, line := range s.firstRows(l.Comments, 1) {
		first = words(line)
		if _, rest := fields.CutDigits(line); fields.StartsWithAny(rest, ",") {
			l.Delimiter = ','
		}
	}
	return first, err
}
