// Package table writes columns of vertices and counts as TSV, CSV or Parquet.
//
// Formatting row by row would take longer than the search that made the rows.
// Here workers each take a batch, and fill and format it column by column, while
// the caller writes the earlier ones. Memory does not grow with the table, and
// the bytes do not depend on the number of workers.
package table

import (
	"context"
	"errors"
	"io"
	"iter"
	"runtime"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// Table is a set of rows. It has either Rows, or Count and Fill.
type Table struct {
	Columns []Column
	// Rows yields each row, and may reuse the slice.
	Rows iter.Seq[[]uint32]
	// Count is the number of rows that Fill has.
	Count uint32
	// Fill stores column c of row first+i in cells[c][i]. It is called concurrently.
	Fill func(first uint32, cells [][]uint32)
}

// Options say how to write a table.
type Options struct {
	Style Style
	IDs   *binfmt.IDs // may be nil if no column holds vertices
	// NoHeader leaves out the first line of a text format.
	NoHeader bool
	// Threads limits the workers; 0 means GOMAXPROCS.
	Threads int

	idType parquet.Node // nil until it is known
}

// ForMany returns options for many tables with the same IDs, which are then
// inspected only once.
func (o Options) ForMany() Options {
	if o.Style.Format == Parquet && o.idType == nil && o.IDs != nil {
		o.idType = idNode(o.IDs)
	}
	return o
}

// More workers than this would outrun any disk.
const maxWorkers = 8

func (o Options) workers() int {
	threads := o.Threads
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	if o.Style.Format == Parquet {
		return min(threads, maxWorkers/2)
	}
	return min(threads, maxWorkers)
}

// batches keeps the workers busy while text is written. A row group is too large
// to keep a spare one, and is written quickly.
func (o Options) batches() int {
	if o.workers() == 1 || o.Style.Format == Parquet {
		return o.workers()
	}
	return 2 * o.workers()
}

// Memory returns the bytes that Write needs for a table of so many columns.
func (o Options) Memory(columns int) uint64 {
	const MiB = 1 << 20
	perBatch, shared := columns*textRows*12+2*textBytes, 0
	switch {
	case o.Style.Format == Parquet:
		perBatch = columns*groupRows*12 + 2*groupBytes
	case o.Style.Compression == Gzip:
		perBatch += 2 * MiB
	case o.Style.Compression == Zstd:
		shared = o.workers() * 10 * MiB
	}
	return uint64(o.batches()*perBatch + shared)
}

// Write writes t. It makes few, large writes to w.
func Write(ctx context.Context, w io.Writer, t Table, opt Options) error {
	switch opt.Style.Format {
	case Parquet:
		return writeParquet(ctx, w, t, opt)
	case TSV, CSV:
		return writeText(ctx, w, t, opt)
	default:
		return errors.New("only a tree can be written as DOT")
	}
}
