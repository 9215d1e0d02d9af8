// Package parquetfile reads edges from two columns of a Parquet file, one page
// of each at a time.
package parquetfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Magic starts and ends every Parquet file.
const Magic = "PAR1"

const (
	batchEdges     = 1 << 14
	batchTextBytes = 256 << 10
	// libraryBytes covers the footer and the decompressors.
	libraryBytes = 8 << 20
)

// Columns says where the ends of an edge are, counting from 0, and names their
// id spaces.
type Columns struct {
	From, To int
	Spaces   [2]string
}

// Read sends the rows of a file to sink. pick chooses among the names of the
// columns, where a field of a struct is named "struct.field".
func Read(ctx context.Context, file io.ReaderAt, size int64, pick func(names []string) (Columns, error), sink record.Sink) error {
	var t table
	if err := guarded(func() error { return t.open(file, size) }); err != nil {
		return fmt.Errorf("not a whole Parquet file: %w", err)
	}
	picked, err := pick(t.names)
	if err != nil {
		return err
	}
	memory := uint64(libraryBytes)
	for side, index := range [2]int{picked.From, picked.To} {
		if index < 0 || index >= len(t.leaves) {
			return fmt.Errorf("there is no column %d: the columns are %s", index+1, strings.Join(t.names, ", "))
		}
		if t.ends[side], err = newColumn(t.names[index], t.leaves[index], t.file.RowGroups()); err != nil {
			return err
		}
		defer t.ends[side].close()
		if err := guarded(func() error {
			need, err := t.survey(ctx, t.leaves[index].Index())
			memory += need
			return err
		}); err != nil {
			return fmt.Errorf("column %q: %w", t.names[index], err)
		}
	}
	if err := record.Reserve(sink, memory); err != nil {
		return err
	}
	batch := record.Batch{Spaces: picked.Spaces}
	for !t.ended {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := guarded(func() error { return t.fill(&batch) }); err != nil {
			return fmt.Errorf("row %d: %w", t.row+1, err)
		}
		if err := sink.Add(&batch); err != nil {
			return err
		}
	}
	if t.row != t.file.NumRows() {
		return fmt.Errorf("the footer promises %d rows, but the file has %d", t.file.NumRows(), t.row)
	}
	return nil
}

// guarded turns a panic of the library, which trusts its input, into an error.
func guarded(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("damaged Parquet data: %v", cause)
		}
	}()
	return call()
}

type table struct {
	file   *parquet.File
	names  []string
	leaves []*parquet.Column

	ends  [2]*column
	row   int64
	ended bool
}

func (t *table) open(r io.ReaderAt, size int64) error {
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(256<<10))
	if err != nil {
		return err
	}
	t.file = file
	t.addLeaves(file.Root())
	return nil
}

func (t *table) addLeaves(parent *parquet.Column) {
	for _, child := range parent.Columns() {
		if child.Leaf() {
			t.names, t.leaves = append(t.names, strings.Join(child.Path(), ".")), append(t.leaves, child)
		}
		t.addLeaves(child)
	}
}

// fill replaces the edges of batch with the next rows.
func (t *table) fill(batch *record.Batch) error {
	batch.Pairs, batch.Text, batch.Ends = batch.Pairs[:0], batch.Text[:0], batch.Ends[:0]
	from, to := t.ends[0], t.ends[1]
	for ; len(batch.Pairs) < batchEdges && len(batch.Text) < batchTextBytes; t.row++ {
		if fromErr, toErr := from.next(), to.next(); fromErr != nil || toErr != nil {
			if t.ended = errors.Is(fromErr, errNoMoreRows) && errors.Is(toErr, errNoMoreRows); t.ended {
				return nil
			}
			if fromErr != nil {
				return fmt.Errorf("column %q: %w", from.name, fromErr)
			}
			return fmt.Errorf("column %q: %w", to.name, toErr)
		}
		if from.id.label == nil && to.id.label == nil {
			batch.Pairs = append(batch.Pairs, record.Pair{A: from.id.number, B: to.id.number})
			continue
		}
		for _, end := range t.ends {
			batch.Text = end.id.appendTo(batch.Text)
			batch.Ends = append(batch.Ends, uint32(len(batch.Text)))
		}
	}
	return nil
}
