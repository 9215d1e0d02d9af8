package read

import (
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// sighting is something whose first occurrence matters to the whole graph.
type sighting uint8

const (
	sawLabel sighting = iota
	// sawGuess is a line that was read on the assumption that ids are integers.
	sawGuess
	sawHeaderAgain
	sawRowsInField
	sawMissingLabel
	sawDebris
	sawTotal
	sightings
)

// place is a line of some file, and the id on it that was noticed. Its Line is 0
// while nothing was.
type place struct {
	Path     string
	Line     uint64
	Text, ID string
}

func (p place) String() string { return fmt.Sprintf("%s line %d (%q)", p.Path, p.Line, p.Text) }

// row names the line, unless the id was seen without one, as in Parquet.
func (p place) row() string {
	if p.Text == "" {
		return "a row"
	}
	return fmt.Sprint("line ", p.Line)
}

// suspicion says what a label is probably instead, if anything.
func suspicion(label []byte) (what sighting, isSuspect bool) {
	const longestMissing = len("#VALUE!")
	if len(label) <= longestMissing && fields.IsMissing(string(label)) {
		return sawMissingLabel, true
	}
	return sawDebris, fields.Debris(label) != ""
}

// suspiciousSink looks at the labels of a reader that does not do so itself.
type suspiciousSink struct {
	*watchedSink
	file *file
}

func (s suspiciousSink) Add(batch *record.Batch) error {
	var start uint32
	for _, end := range batch.Ends {
		label := batch.Text[start:end]
		if what, isSuspect := suspicion(label); isSuspect && s.seen[what].Line == 0 {
			s.file.sight(what, place{Line: 1, ID: string(label)})
		}
		start = end
	}
	return s.watchedSink.Add(batch)
}

// suspiciousSink returns the file's sink, made to warn of debris such as NA.
func (f *file) suspiciousSink() record.Sink {
	if f.opt.IDs == "text" {
		return f.sink
	}
	return suspiciousSink{f.sink, f}
}

func (f *file) sight(what sighting, where place) {
	if f.seen[what].Line != 0 {
		return
	}
	where.Path = f.path
	if f.seen[what] = where; f.isApart {
		return // Join knows whether it is the first, and the line's number
	}
	switch what {
	case sawHeaderAgain:
		f.warn("line %d repeats the header, and is skipped like any later repeat", where.Line)
	case sawRowsInField:
		f.warn("line %d opens a quote that spans lines, which look like rows and are not read; if it is an ordinary character, pass --no-quotes", where.Line)
	case sawMissingLabel:
		f.warn("%s has the id %q, which looks like a missing value, and becomes one vertex that joins all such rows; if it is a label, pass --ids text", where.row(), where.ID)
	case sawTotal:
		f.warn("line %d looks like a row of totals, and is read as an edge; remove it if it is none", where.Line)
	case sawDebris:
		f.warn("%s has the id %q, which looks like debris: %s; if it is a label, pass --ids text", where.row(), where.ID, fields.Debris([]byte(where.ID)))
	}
}

// checkGuess stops a graph from being read half as integers and half as labels.
func (r *reader) checkGuess() error {
	guess, label := r.seen[sawGuess], r.seen[sawLabel]
	if guess.Line == 0 || label.Line == 0 {
		return nil
	}
	return errors.New(guess.String() + " was read as if all ids were integers, but " + label.String() +
		" has a label: pass --ids text to keep every id as written, or --ids integer to make labels bad lines")
}

// warnOfLabels points at the first label where it may be a slip among integers.
func (r *reader) warnOfLabels() {
	label := r.seen[sawLabel]
	if label.Line == 0 || r.sink.integerEdges == 0 || r.opt.IDs == "text" {
		return
	}
	if r.sink.integerEdges >= r.sink.labelledEdges || fields.IsNumber(label.ID) {
		r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(
			"%s has the id %.40q, so ids are labels, kept as written: 7, 07 and 7.0 differ (--ids integer reads numbers and refuses labels)",
			label.String(), label.ID))
	}
}
