package formats

import (
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// Layout describes the rows of any format that has one edge on a line.
type Layout struct {
	tabular.Layout
	// Batch is the form of the batches: their spaces, their direction and so on.
	record.Batch

	// EdgeTags holds the letters that start an edge in DIMACS. Lines that start
	// with a word in OtherTags, or with any other if so set, are passed over.
	EdgeTags    string
	OtherTags   []string
	AnyOtherTag bool

	IDs IDRule
	// TrustRounded takes 1.23457E+11 and 1.000 at face value.
	TrustRounded bool
	// First and Last bound the integer ids in each column.
	First uint64
	Last  [2]uint64
	// NeedsValue requires a third field, which shows that a line is whole.
	NeedsValue bool
	Limits     []columns.Limit
	Weight     WeightRole

	// A row gives both arcs if it starts with one of UndirectedTags, or if one of
	// TypeColumns says so. It is read as listed, and its reverse follows its chunk.
	UndirectedTags string
	TypeColumns    []int
	// Measure asks for the extremes and the skew of the edges.
	Measure bool
}

// IDRule says what the ids of a file may be.
type IDRule uint8

const (
	// OnlyIntegers makes any other id a bad line.
	OnlyIntegers IDRule = iota
	// IntegersSoFar reads 7.0 as 7, and holds only if no label turns up.
	IntegersSoFar
	// AsWritten keeps every id as it is spelled.
	AsWritten
)

// WeightRole is what the third field of a row means to the graph.
type WeightRole uint8

// The values of WeightRole.
const (
	IgnoredWeight WeightRole = iota
	// Multiplicity is how many parallel edges the row stands for.
	Multiplicity
	// Event is negative if the row removes the edge.
	Event
)

// integerLayout returns the layout of whitespace-separated integer pairs.
func integerLayout(comments string) *Layout {
	return &Layout{
		Layout: tabular.Layout{Dialect: fields.Dialect{Delimiter: fields.Blank, NoQuotes: true}, Columns: [2]int{0, 1}, Comments: comments, SureComments: true},
		Last:   [2]uint64{math.MaxUint64, math.MaxUint64},
	}
}

// boundFromOne makes the layout refuse ids outside 1 to rows and 1 to cols.
func (l *Layout) boundFromOne(rows, cols uint64) { l.First, l.Last = 1, [2]uint64{rows, cols} }
