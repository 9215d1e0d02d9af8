package table

import (
	"context"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

// encoder turns rows into bytes, which it holds until they are written.
type encoder interface {
	// encode takes rows of cells from first on, until it holds enough bytes, and
	// returns where it stopped. It runs beside other encoders.
	encode(cells [][]uint32, first int) (end int, err error)
	// write is called after each encode, in the order of the rows.
	write() error
}

// batch is a run of rows and their encoder.
type batch struct {
	encoder
	cells [][]uint32 // by column
	first uint32
	// encoded counts the rows that the encoder has taken.
	encoded int
	err     error
}

func (b *batch) resize(rows int) {
	for c := range b.cells {
		b.cells[c] = b.cells[c][:rows]
	}
}

// finish writes the batch. Rows that were too long to fit at once are encoded here.
func (b *batch) finish() error {
	for b.err == nil {
		if err := b.write(); err != nil || b.encoded == len(b.cells[0]) {
			return err
		}
		b.encoded, b.err = b.encode(b.cells, b.encoded)
	}
	return b.err
}

// encode passes the table through encoders, size rows at a time.
func (t Table) encode(ctx context.Context, size int, opt Options, newEncoder func() encoder) error {
	if t.Rows == nil {
		size = int(min(uint32(size), t.Count))
	}
	work := func(b *batch) {
		if t.Fill != nil {
			t.Fill(b.first, b.cells)
		}
		b.encoded, b.err = b.encode(b.cells, 0)
	}
	ring := ordered.New(make([]batch, opt.batches()), opt.workers(), work, (*batch).finish)
	defer ring.Close()
	next := func() (*batch, error) {
		b, err := ring.Next()
		if err != nil {
			return nil, err
		}
		if b.encoder == nil {
			b.encoder = newEncoder()
			for range t.Columns {
				b.cells = append(b.cells, make([]uint32, size))
			}
		}
		b.resize(size)
		return b, ctx.Err()
	}
	deal := t.dealRanges
	if t.Rows != nil {
		deal = t.dealRows
	}
	if err := deal(next, ring.Start); err != nil {
		return err
	}
	if err := ring.Drain(); err != nil {
		return err
	}
	return ctx.Err()
}

// dealRanges leaves it to the workers to fill their batches.
func (t Table) dealRanges(next func() (*batch, error), start func()) error {
	for dealt := uint32(0); dealt < t.Count; {
		b, err := next()
		if err != nil {
			return err
		}
		rows := min(uint32(len(b.cells[0])), t.Count-dealt)
		b.resize(int(rows))
		b.first, dealt = dealt, dealt+rows
		start()
	}
	return nil
}

func (t Table) dealRows(next func() (*batch, error), start func()) (err error) {
	var b *batch
	rows := 0
	for row := range t.Rows {
		if rows == 0 {
			if b, err = next(); err != nil {
				return err
			}
		}
		for c, column := range b.cells {
			column[rows] = row[c]
		}
		if rows++; rows == len(b.cells[0]) {
			start()
			rows = 0
		}
	}
	if rows > 0 {
		b.resize(rows)
		start()
	}
	return nil
}

// rowsWithin returns how many rows, up to most, are likely to fit in so many
// bytes. It goes by labels from all over the graph.
func (t Table) rowsWithin(bytes, most int, ids *binfmt.IDs) int {
	const samples, countBytes = 256, 8
	if ids == nil || ids.Numeric() || ids.Len() == 0 {
		return most
	}
	var label []byte
	total := 0
	for i := range uint64(samples) {
		label = ids.Append(label[:0], uint32(i*uint64(ids.Len())/samples))
		total += len(label)
	}
	rowBytes := 0
	for _, column := range t.Columns {
		if rowBytes += countBytes; column.Vertex {
			rowBytes += total / samples
		}
	}
	return min(most, max(sliceRows, bytes/rowBytes))
}
