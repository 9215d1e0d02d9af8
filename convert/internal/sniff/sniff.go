// Package sniff works out the layout of a table from a sample of its rows. It is
// pure: it opens nothing, keeps nothing, and gives the same answer every time.
//
// Taking the first two fields of every line gives some graph for nearly any
// file, and often the wrong one, without a trace. So each step weighs evidence,
// and ends in one of three ways: it goes on, it goes on with a warning, or it
// stops with an error that names the flag to pass. The steps for text are:
//
//	delimiter.go  what separates the fields; tuple.go for rows such as (1, 2)
//	top.go        which row is the first that is no title
//	header.go     whether that row is a header or an edge
//	lookalike.go  whether the rows are edges at all
//	ends.go       which two columns hold the ends, for Parquet too
//
// The last step weighs the columns' names in names.go and their values in
// evidence.go, later.go and handful.go, from what profile.go measures of one
// column and pair.go of two.
package sniff

import (
	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// EvidenceRows is how many rows of a sample are weighed.
const EvidenceRows = 1000

// Sample is the start of a text.
type Sample struct {
	// Lines holds whole lines, and Complete is set if the file ends there.
	Lines     []byte
	Complete  bool
	FirstLine uint64
}

// Header says whether a table starts with a row of column names.
type Header uint8

// The values of Header.
const (
	DetectHeader Header = iota
	WithHeader          // --header
	NoHeader            // --no-header
)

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

// Options hold what is known apart from the sample. Most are command-line flags.
type Options struct {
	Wanted
	Style  Style
	Header Header
	// Delimiter is empty if it is to be found. A space stands for fields.Blank.
	Delimiter string
	// Comments is empty for the usual ones, or else "none" or their first bytes.
	Comments     string
	NoQuotes     bool
	SkipBadLines bool
	// IDs is "integer" or "text" if the user said which.
	IDs string
	// Extension is that of the file's name, in lower case.
	Extension string
	// AfterLabels is set if an earlier part of the graph had labels.
	AfterLabels bool
}

// Table is what was found.
type Table struct {
	Layout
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
	sample Sample
	rows   []row
	// top is the header, or else the first row, and comment the last one above it.
	top, comment row
	// headerFields also counts the unnamed columns at the header's end.
	headerFields int
	// isHeadless is set for formats that have no header row.
	isHeadless bool
}

func (t *table) warn(wording string, args ...any) {
	t.Warnings = append(t.Warnings, hint.Errorf(wording, args...))
}

// Wanted is what the user, the path and the earlier parts say of the columns.
type Wanted struct {
	// Columns is --columns, and Limits are --min and --max.
	Columns []string
	Limits  []columns.Limit
	// Partition holds the columns that the file's path supplies.
	Partition []Constant
	// Previous is nil in the first part of a graph.
	Previous *Past
}

// Constant is a column with one value, from a folder such as src=7 of Hive.
type Constant struct{ Name, Value string }
