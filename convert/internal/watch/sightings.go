package watch

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Sighting is something whose first occurrence matters to the whole graph.
type Sighting uint8

// The kinds of Sighting, and their number.
const (
	SawLabel Sighting = iota
	// SawGuess is a line that was read on the assumption that ids are integers.
	SawGuess
	SawHeaderAgain
	SawRowsInField
	SawMissingLabel
	SawDebris
	SawTotal
	sawUnsplit
	Sightings
)

// Place is a line of some file, and the id on it that was noticed. Its Line is 0
// while nothing was.
type Place struct {
	Path     string
	Line     uint64
	Text, ID string
}

func (p Place) String() string { return fmt.Sprintf("%s line %d (%q)", p.Path, p.Line, p.Text) }

// row names the line, unless the id was seen without one, as in Parquet.
func (p Place) row() string {
	if p.Text == "" {
		return "a row"
	}
	return fmt.Sprint("line ", p.Line)
}

// Suspicion says what a label is probably instead, if anything.
func Suspicion(label []byte) (what Sighting, isSuspect bool) {
	const longestMissing = len("#VALUE!")
	if len(label) <= longestMissing && fields.IsMissing(string(label)) {
		return SawMissingLabel, true
	}
	return SawDebris, fields.Debris(label) != ""
}

// inspect looks at the labels of a reader that does not do so itself.
func (g *Graph) inspect(batch *record.Batch) {
	for from, to := range batch.Labels {
		for _, label := range [2][]byte{from, to} {
			if what, isSuspect := Suspicion(label); isSuspect && g.Seen[what].Line == 0 {
				g.Sight(what, Place{Line: 1, ID: string(label)})
			}
		}
		if batch.Declare && !g.HasEdge && bytes.ContainsAny(from, " \t,;|:\x01") {
			g.Unsplit++
			g.Sight(sawUnsplit, Place{Line: 1, ID: string(from)})
		}
	}
}

// Sight notes something in the current file, and warns of the first of its kind.
func (g *Graph) Sight(what Sighting, where Place) {
	if g.Seen[what].Line != 0 {
		return
	}
	where.Path = g.Path
	if g.Seen[what] = where; g.IsApart {
		return // Merge knows whether it is the first, and the line's number
	}
	switch what {
	case SawHeaderAgain:
		g.Warn("line %d repeats the header, and is skipped like any later repeat", where.Line)
	case SawRowsInField:
		g.Warn("line %d opens a quote that spans lines, which look like rows and are not read; if it is an ordinary character, pass --no-quotes", where.Line)
	case SawMissingLabel:
		g.Warn("%s has the id %q, which looks like a missing value, and becomes one vertex that joins all such rows; if it is a label, pass --ids text", where.row(), where.ID)
	case SawTotal:
		g.Warn("line %d looks like a row of totals, and is read as an edge; remove it if it is none", where.Line)
	case SawDebris:
		g.Warn("%s has the id %q, which looks like debris: %s; if it is a label, pass --ids text", where.row(), where.ID, fields.Debris([]byte(where.ID)))
	}
}

// CheckGuess stops a graph from being read half as integers and half as labels.
func (g *Graph) CheckGuess() error {
	guess, label := g.Seen[SawGuess], g.Seen[SawLabel]
	if guess.Line == 0 || label.Line == 0 {
		return nil
	}
	return errors.New(guess.String() + " was read as if all ids were integers, but " + label.String() +
		" has a label: pass --ids text to keep every id as written, or --ids integer to make labels bad lines")
}

// Finish makes the checks that need all the files.
func (g *Graph) Finish() error {
	// The first label may be a slip among integers.
	if label := g.Seen[SawLabel]; label.Line > 0 && g.IntegerEdges > 0 && !g.TextIDs && (g.IntegerEdges >= g.LabelledEdges || fields.IsNumber(label.ID)) {
		g.Warnings = append(g.Warnings, fmt.Sprintf(
			"%v has the id %.40q, so ids are labels, kept as written: 7, 07 and 7.0 differ (--ids integer reads numbers and refuses labels)", label, label.ID))
	}
	if g.HasEdge || g.FilteredEdges > 0 {
		return nil
	}
	const manyRows = 3
	rows, unsplit := g.IntegerEdges+g.LabelledEdges, g.Seen[sawUnsplit]
	table := slices.IndexFunc(g.Inputs, func(input Input) bool { return strings.Contains(input.Description, ", header") })
	switch {
	case rows >= manyRows && 2*g.Unsplit >= rows:
		return hint.Errorf("%s: no row has an edge, and ids such as %.40q hold a delimiter, so the rows were not split: "+
			"name the right --format and --delimiter, or pass --ids text if these are all lone vertices", unsplit.Path, unsplit.ID)
	case g.SkippedLines >= manyRows:
		return hint.Errorf("%s: no row has an edge, and %d are bad: drop --skip-bad-lines to see why", g.Path, g.SkippedLines)
	case len(g.FirstEdges) == ShownEdges:
		g.Warn("every edge joins a vertex to itself, so the graph has none; if this is a table, see --columns")
	// A table that is all header is usual among others, since Spark writes one for an empty partition.
	case len(g.FirstEdges) == 0 && table >= 0 && g.Past.Table != nil && g.Past.Table.Names != nil:
		g.Warnings = append(g.Warnings, g.Inputs[table].Path+": there is a header, but no rows of edges, so the graph has none")
	}
	return nil
}
