package treefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
)

// parquetRows is the size of a batch.
const parquetRows = 1 << 10

func readParquet(ctx context.Context, r io.ReaderAt, size int64, t *tree) error {
	file, err := parquetcol.Open(r, size)
	if err != nil {
		return fmt.Errorf("damaged Parquet file: %w", err)
	}
	names := file.Names()
	if len(names) < 2 {
		return errors.New("a tree needs two columns, vertex and parent")
	}
	t.unit, t.needsAllRows = "row", isOwnHeader(names)
	columns, _ := namedColumns(names)
	var ends [2]parquetEnd
	for i, index := range columns {
		if ends[i].Column, err = file.Column(ctx, index, 0, file.RowGroups()); err != nil {
			return err
		}
		defer ends[i].Close()
		if !ends[i].HoldsIDs() {
			return fmt.Errorf("column %q holds %s, not ids", names[index], ends[i].TypeName)
		}
	}
	b := batch{ids: t.ids}
	for rows := file.RowsIn(0, file.RowGroups()); rows > 0; rows -= parquetRows {
		for b.err = ctx.Err(); b.err == nil && int64(b.place) < min(rows, parquetRows); {
			b.addParquetRow(&ends[0], &ends[1])
		}
		b.resolve()
		if err := t.add(&b); err != nil {
			return err
		}
	}
	return nil
}

// parquetEnd is the column of the vertices or of their parents.
type parquetEnd struct {
	*parquetcol.Column
	id      fields.ID
	spelled []byte
}

// next reports whether the next value is a number that is not negative.
func (e *parquetEnd) next() (isNumber bool, err error) {
	if err := e.Next(); err != nil {
		return false, err
	}
	// A null or a fraction is left to the rules for text.
	if e.ID(&e.id) != nil {
		e.id.Label, e.id.IsLabel = e.Text(), true
	}
	return !e.id.IsLabel, nil
}

func (e *parquetEnd) text() []byte {
	e.spelled = e.id.AppendTo(e.spelled[:0])
	return e.spelled
}

// addParquetRow adds a row, or sets b.err.
func (b *batch) addParquetRow(vertex, parent *parquetEnd) {
	plainVertex, vertexErr := vertex.next()
	plainParent, parentErr := parent.next()
	switch b.err = cmp.Or(vertexErr, parentErr); {
	case b.err != nil:
	case plainVertex && plainParent && b.ids.Numeric():
		b.rows = append(b.rows, row{vertex.id.Number, parent.id.Number, b.place})
	default:
		b.addText(vertex.text(), parent.text())
	}
	if b.err == nil {
		b.place++
	}
}
