package read

import (
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// idRule says what the ids of a file may be.
type idRule uint8

const (
	// onlyIntegers makes any other id a bad line.
	onlyIntegers idRule = iota
	// integersSoFar reads 7.0 as 7, and holds only if no label turns up.
	integersSoFar
	// asWritten keeps every id as it is spelled.
	asWritten
)

// layout describes the rows of any format that has one edge on a line.
type layout struct {
	sniff.Layout

	// edgeTags holds the letters that start an edge in DIMACS. Lines that start
	// with a word in otherTags, or with any other if so set, are passed over.
	edgeTags    string
	otherTags   []string
	anyOtherTag bool

	ids idRule
	// trustRounded takes 1.23457E+11 and 1.000 at face value.
	trustRounded bool
	// anyBytes allows labels that are not UTF-8. transcoded means that U+FFFD
	// stands for bytes that could not be converted.
	anyBytes, transcoded bool
	// first and last bound the integer ids in each column.
	first uint64
	last  [2]uint64
	// needsValue requires a third field, which shows that a line is whole.
	needsValue bool
	// trustLabels gives no warning of labels such as NA.
	trustLabels bool
	limits      []columns.Limit
	weight      weightRole

	spaces            [2]string
	mirrored, declare bool
	direction         record.Direction
	// A row gives both arcs if it starts with one of undirectedTags, or if one of
	// typeColumns says so.
	undirectedTags string
	typeColumns    []int
	// measure asks for the extremes and the skew of the edges.
	measure bool
}

// integerLayout returns the layout of whitespace-separated integer pairs.
func integerLayout(comments string) *layout {
	return &layout{
		Layout: sniff.Layout{Delimiter: fields.Blank, NoQuotes: true, Columns: [2]int{0, 1}, Comments: comments, SureComments: true},
		last:   [2]uint64{math.MaxUint64, math.MaxUint64},
	}
}
