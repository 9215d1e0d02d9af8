package parquetfile

import (
	"context"
	"errors"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
)

// A sample comes from this many row groups, and has this many cells of this length.
const sampleGroups, sampleCells, cellBytes = 3, 1 << 15, 128

// Sample returns up to most rows as text. They are the first rows of the first row
// group, and of a few others that are spread over the file. A null is empty, as
// is a list. It reads one column at a time, and announces that memory to sink.
func (f File) Sample(ctx context.Context, most int, sink record.Sink) ([][]string, error) {
	width, groups := len(f.Names()), min(sampleGroups, f.RowGroups())
	most = min(most, max(1, sampleCells/max(1, width)))
	var sample [][]string
	for i := range groups {
		group := i * (f.RowGroups() - 1) / max(1, groups-1)
		share := (most - len(sample) + groups - i - 1) / (groups - i)
		rows := make([][]string, max(0, min(int64(share), f.RowsIn(group, group+1))))
		for r := range rows {
			rows[r] = make([]string, width)
		}
		for column := 0; column < width && len(rows) > 0; column++ {
			if err := f.sampleColumn(ctx, rows, column, group, sink); err != nil {
				return nil, err
			}
		}
		sample = append(sample, rows...)
	}
	return sample, nil
}

func (f File) sampleColumn(ctx context.Context, rows [][]string, column, group int, sink record.Sink) error {
	c, err := f.Column(ctx, column, group, group+1)
	if errors.Is(err, parquetcol.ErrLists) {
		return nil
	}
	if err != nil {
		return err
	}
	defer c.Close()
	if err := record.Reserve(sink, parquetcol.LibraryBytes+c.Memory); err != nil {
		return hint.Errorf("looking for ids in column %q, which --columns would spare: %w", c.Name, err)
	}
	for _, row := range rows {
		if err := c.Next(); err != nil {
			return err
		}
		text := c.Text()
		row[column] = string(text[:min(len(text), cellBytes)])
	}
	return nil
}
