// Package sniff works out the layout of a table from a sample of its rows. It is
// pure: it opens nothing, keeps nothing, and gives the same answer every time.
//
// Each step goes on, goes on with a warning, or stops with an error that names the flag
// to pass. Package tabular finds the delimiter, and then:
//
//	top.go        which row is the first that is no title
//	header.go     whether that row is a header or an edge
//	lookalike.go  whether the rows are edges at all
//	ends.go       which two columns hold the ends, for Parquet too
package sniff

import (
	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// EvidenceRows is how many rows of a sample are looked at. fewRows can show that values repeat or rise.
const EvidenceRows, fewRows = 1000, 3

// Style is the kind of table that the user asked for.
type Style uint8

// The values of Style.
const (
	AnyStyle Style = iota
	// EdgeList has its ends in the first two columns, unless a header names others.
	EdgeList
	CSV
	TSV
)

// Options hold what is known apart from the sample.
type Options struct {
	Wanted
	Style Style
	// Extension is that of the file's name, in lower case.
	Extension string
	// AfterLabels is set if an earlier part of the graph had labels.
	AfterLabels bool
}

// Table is what was found.
type Table struct {
	tabular.Layout
	Choice
	// Skip is the length of the titles and the header, which are not rows.
	Skip int
	// Names is nil without a header, here or in an earlier part.
	Names     []string
	HasHeader bool
	// IsVertexList is set if each row is a vertex, in both of Layout.Columns.
	IsVertexList bool
	// HasLabels is set if an id of the sample is no integer.
	HasLabels bool
	// FirstRow is the offset of the first row below any header, or -1.
	FirstRow int
	// Counts holds the first row if it could also be "vertices edges".
	Counts     []uint64
	CountsLine uint64
	Warnings   []error
	// Onward is for Wanted.Previous of the next part.
	Onward *Past
}

// Past is what one part of a graph tells about the next.
type Past struct {
	Names []string
	Width int
	Ends  [2]int
	// IsSettled is set once the ends rest on names or on enough rows.
	IsSettled bool

	Delimiter                        byte
	MarkedLabels, IsEmpty, HasHeader bool
	// IsDetached is set if Names come from a Neo4j header in a file of its own.
	IsDetached bool
}

// table is a Table while it is worked out.
type table struct {
	Table
	opt    Options
	sample tabular.Sample
	rows   []tabular.Row
	// top is the header, or else the first row, and comment the last one above it.
	top, comment tabular.Row
}

// isWhole reports whether rows holds all that the file has.
func (t *table) isWhole() bool { return t.sample.Complete && len(t.rows) < EvidenceRows }

func (t *table) warn(wording string, args ...any) {
	t.Warnings = append(t.Warnings, hint.Errorf(wording, args...))
}

// Wanted is what the user, the path and the earlier parts say of the columns.
type Wanted struct {
	flags.Parsed
	// Partition holds the columns that the file's path supplies.
	Partition []Constant
	// Previous is nil in the first part of a graph.
	Previous *Past
}

// Constant is a column with one value, from a folder such as src=7 of Hive.
type Constant struct{ Name, Value string }
