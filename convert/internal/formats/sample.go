package formats

import (
	"bytes"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

const (
	// sampleBytes is how much of a file's start decides its format and layout.
	sampleBytes = 256 << 10
	// StorageBytes is the buffer of a Scanner, unless lines or tokens are long.
	StorageBytes = sampleBytes + 1
	// sampleRows is how many rows are evidence enough.
	sampleRows = sniff.EvidenceRows
)

// Sample is the start of a text.
type Sample struct {
	tabular.Sample
	// Partial is the start of the line after the whole Lines.
	Partial []byte
}

// sample looks ahead, and further than usual while that is not enough.
func (s *Scanner) sample(isEnough func(Sample) bool) (Sample, error) {
	for n := sampleBytes; ; n *= 2 {
		window, last, err := s.Peek(n)
		whole := len(window)
		if !last {
			whole = fields.WholeLines(window)
		}
		found := Sample{tabular.Sample{Lines: window[:whole], Complete: last, FirstLine: s.Line()}, window[whole:]}
		if err != nil || last || n >= MaxLineBytes || isEnough(found) {
			return found, err
		}
	}
}

// isEnough reports whether the sample has a few rows, or has run into the long
// line of an adjacency list, which may never fit.
func (s Sample) isEnough() bool {
	rows := 0
	for line := range s.eachLine {
		if !fields.StartsWithAny(line, dimacsComments) || !tabular.IsPlainComment(line) {
			if rows++; rows == 4 {
				return true
			}
		}
	}
	return s.endsInLongList()
}

func (s Sample) endsInLongList() bool {
	const tail = 1 << 10
	if len(s.Partial) < sampleBytes/2 {
		return false
	}
	end := s.Partial[len(s.Partial)-tail:]
	return len(bytes.Trim(end, "0123456789. \t")) == 0 && bytes.ContainsAny(end, " \t")
}

// eachLine yields the whole lines, trimmed, leaving out blank ones.
func (s Sample) eachLine(yield func([]byte) bool) { fields.FilledLines(s.Lines)(yield) }

// firstRows returns the first whole lines that start with none of the bytes of
// comments. Each is cut to sampleBytes, so that no pattern has to search megabytes.
func (s Sample) firstRows(comments string, most int) (rows [][]byte) {
	for line := range s.eachLine {
		if !fields.StartsWithAny(line, comments) {
			if rows = append(rows, line[:min(len(line), sampleBytes)]); len(rows) == most {
				break
			}
		}
	}
	return rows
}

// rows is firstRows for a format whose lines may be long. cut says that the last is not whole.
func (s Sample) rows(comments string) (rows [][]byte, cut bool) {
	rows = s.firstRows(comments, sampleRows)
	line := bytes.TrimSpace(s.Partial[:min(len(s.Partial), sampleBytes/4)])
	if cut = len(rows) < sampleRows && len(line) > 0 && !fields.StartsWithAny(line, comments); cut {
		rows = append(rows, line)
	}
	return rows, cut
}

// opening returns the first bytes of the text.
func (s Sample) opening() []byte {
	const most = 128 << 10
	opening := s.Lines[:min(len(s.Lines), most):min(len(s.Lines), most)]
	return append(opening, s.Partial[:min(len(s.Partial), most-len(opening))]...)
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
