// Package parquetfile reads edges from two columns of a Parquet file, one page
// of each at a time.
package parquetfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
)

const (
	batchEdges     = 1 << 14
	batchTextBytes = 256 << 10
)

// File is a table of edges. It has the methods Names and RowGroups too.
type File struct{ *parquetcol.File }

// Open reads the footer of a file.
func Open(r io.ReaderAt, size int64) (File, error) {
	f, err := parquetcol.Open(r, size)
	return File{f}, err
}

// End says where one end of each edge is.
type End struct {
	// Column counts from 0. If it is negative, Constant is the id in every row,
	// as the folder of a Hive partition gives it.
	Column   int
	Constant string
}

// Plan says what to read.
type Plan struct {
	Ends   [2]End
	Spaces [2]string
	// Limits are bound to the file's columns.
	Limits []columns.Limit
	// A row is an undirected edge if IsUndirected is set, or a column in Types says so.
	Types        []int
	IsUndirected bool
	// Groups row groups are read, from FirstGroup. Zero means all the rest.
	FirstGroup, Groups int
}

// Read sends the rows within the limits to sink, and the others to beyond. It
// announces its memory to sink.
func (f File) Read(ctx context.Context, plan Plan, sink, beyond record.Sink) error {
	first, end := plan.FirstGroup, f.RowGroups()
	if plan.Groups > 0 {
		end = first + plan.Groups
	}
	if first < 0 || first > end || end > f.RowGroups() {
		return fmt.Errorf("the file has %d row groups, not %d", f.RowGroups(), max(first, end))
	}
	t := table{row: f.RowsIn(0, first), end: f.RowsIn(0, end), limits: slices.Clone(plan.Limits)}
	defer t.close()
	memory, err := t.open(plan, func(index int) (*parquetcol.Column, error) { return f.Column(ctx, index, first, end) })
	if errors.Is(err, parquetcol.ErrLists) {
		return hint.Errorf("%w, not single values; pick others with --columns", err)
	}
	if err == nil {
		err = record.Reserve(sink, memory)
	}
	for err == nil && t.row < t.end {
		if err = ctx.Err(); err != nil {
			break
		}
		if err := t.fill(); err != nil {
			return fmt.Errorf("row %d: %w", t.row+1, err)
		}
		if err = sink.Add(&t.within); err == nil && len(t.types) > 0 {
			err = sink.Add(&t.undirected)
		}
		if err == nil && len(t.limits) > 0 {
			err = beyond.Add(&t.beyond)
		}
	}
	return err
}

// table is the state of one call of Read.
type table struct {
	// ends has nil for a constant, whose id stays as it is.
	ends [2]*parquetcol.Column
	ids  [2]fields.ID
	// values has the column of each limit.
	limits []columns.Limit
	values []*parquetcol.Column
	types  []*parquetcol.Column

	row, end int64
	// Of the rows within the limits, undirected takes those whose type says so.
	within, undirected, beyond record.Batch
}

func (t *table) open(plan Plan, column func(index int) (*parquetcol.Column, error)) (memory uint64, err error) {
	memory = parquetcol.LibraryBytes
	t.within.Spaces, t.beyond.Spaces = plan.Spaces, plan.Spaces
	t.undirected = record.Batch{Spaces: plan.Spaces, Direction: record.Symmetric}
	if plan.IsUndirected {
		t.within.Direction = record.Symmetric
	}
	for side, end := range plan.Ends {
		if end.Column < 0 {
			number, how := fields.ParseID([]byte(end.Constant))
			t.ids[side] = fields.ID{Number: number, Label: []byte(end.Constant), IsLabel: how != fields.Plain}
			continue
		}
		c, err := column(end.Column)
		if err != nil {
			return 0, err
		}
		if !c.HoldsIDs() {
			return 0, hint.Errorf("column %q holds %s, not integers or strings; pick others with --columns", c.Name, c.TypeName)
		}
		t.ends[side], memory = c, memory+c.Memory
	}
	for i, l := range t.limits {
		c, err := column(l.Index)
		if err != nil {
			return 0, err
		}
		if !c.HoldsNumbers() {
			return 0, fmt.Errorf("%s needs numbers, and column %q holds %s", l.Flag, c.Name, c.TypeName)
		}
		t.limits[i].Min, t.limits[i].Max = c.Round(l.Min), c.Round(l.Max)
		t.values, memory = append(t.values, c), memory+c.Memory
	}
	for _, index := range plan.Types {
		c, err := column(index)
		if errors.Is(err, parquetcol.ErrLists) {
			continue
		}
		if err != nil {
			return 0, err
		}
		t.types, memory = append(t.types, c), memory+c.Memory
	}
	return memory, nil
}

func (t *table) close() {
	for _, c := range slices.Concat(t.ends[:], t.values, t.types) {
		if c != nil {
			c.Close()
		}
	}
}

// fill replaces the edges of the batches with the next rows.
func (t *table) fill() error {
	for _, b := range []*record.Batch{&t.within, &t.undirected, &t.beyond} {
		b.Clear()
	}
	for last := min(t.end, t.row+batchEdges); t.row < last && len(t.within.Text)+len(t.undirected.Text)+len(t.beyond.Text) < batchTextBytes; t.row++ {
		b, err := t.next()
		if err != nil {
			return err
		}
		b.AddIDs(&t.ids[0], &t.ids[1])
	}
	return nil
}

// next reads the ids of a row, and returns the batch that it belongs in.
func (t *table) next() (*record.Batch, error) {
	for side, c := range &t.ends {
		if c == nil {
			continue
		}
		if err := c.Next(); err != nil {
			return nil, err
		}
		id := &t.ids[side]
		err := c.ID(id)
		if err == nil && id.IsLabel && len(id.Label) == 0 {
			err = errors.New("the id is empty")
		}
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", c.Name, err)
		}
	}
	batch := &t.within
	for _, c := range t.types {
		if err := c.Next(); err != nil {
			return nil, err
		}
		if columns.MeansUndirected(c.Text()) {
			batch = &t.undirected
		}
	}
	for i, c := range t.values {
		if err := c.Next(); err != nil {
			return nil, err
		}
		value, err := c.Number()
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", c.Name, err)
		}
		if !t.limits[i].Keeps(value) {
			batch = &t.beyond
		}
	}
	return batch, nil
}
