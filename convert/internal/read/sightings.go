package read

import (
	"errors"
	"fmt"
)

// sighting is something whose first occurrence matters to the whole graph.
type sighting uint8

const (
	sawLabel sighting = iota
	// sawGuess is a line that was read on the assumption that ids are integers.
	sawGuess
	sawHeaderAgain
	sawRowsInLabel
	sightings
)

// place is a line of some file.
type place struct {
	path string
	*lineError
}

func (p place) String() string { return fmt.Sprintf("%s line %d (%q)", p.path, p.line, p.text) }

func (f *file) sight(what sighting, where *lineError) {
	if f.seen[what].lineError != nil {
		return
	}
	f.seen[what] = place{f.path, where}
	switch what {
	case sawHeaderAgain:
		f.warn("line %d repeats the header, and is skipped like any later repeat", where.line)
	case sawRowsInLabel:
		f.warn("line %d has a quoted label that spans lines; if its quote is an ordinary character, pass --no-quotes", where.line)
	}
}

// checkGuess stops a graph from being read half as integers and half as labels.
func (r *reader) checkGuess() error {
	guess, label := r.seen[sawGuess], r.seen[sawLabel]
	if guess.lineError == nil || label.lineError == nil {
		return nil
	}
	return errors.New(guess.String() + " was read as if all ids were integers, but " + label.String() +
		" has a label: pass --ids text to keep every id as written, or --ids integer to make labels bad lines")
}

// warnOfLabels points at the first label where it may be a slip among integers.
func (r *reader) warnOfLabels() {
	label := r.seen[sawLabel]
	if label.lineError == nil || r.sink.integerEdges == 0 || r.opt.IDs == "text" {
		return
	}
	if r.sink.integerEdges >= r.sink.labelledEdges || isNumber(label.problem) {
		r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(
			"%s has the id %q, so ids are labels, kept as written: 7, 07 and 7.0 differ (--ids integer reads numbers and refuses labels)",
			label.String(), label.problem))
	}
}
