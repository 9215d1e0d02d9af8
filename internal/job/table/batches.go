package table

import (
	"context"
	"iter"
	"sync"

	"golang.org/x/sync/errgroup"
)

// batch is a run of rows in the hands of one worker.
type batch struct {
	cells [][]uint32 // by column
	first uint32
	// before is closed when all earlier batches are written, and done when this
	// one is too.
	before, done chan struct{}
}

func (b *batch) resize(rows int) {
	for c := range b.cells {
		b.cells[c] = b.cells[c][:rows]
	}
}

// turn waits until the batch may be written.
func (b *batch) turn(ctx context.Context) error {
	select {
	case <-b.before:
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// encoder formats a batch and, once it has its turn, writes it.
type encoder func(context.Context, *batch) error

// dealer hands out the rows of a table in order.
type dealer struct {
	sync.Mutex
	Table
	size  int
	dealt uint32
	last  chan struct{}
	// pull runs Table.Rows until it has filled target.
	pull   func() (rows int, ok bool)
	target *batch
}

// encode deals the table, size rows at a time, to one encoder per worker.
func (t Table) encode(ctx context.Context, size, workers int, newEncoder func() encoder) error {
	d := &dealer{Table: t, size: size, last: make(chan struct{})}
	close(d.last)
	if t.Rows != nil {
		var stop func()
		d.pull, stop = iter.Pull(d.collect)
		defer stop()
	} else {
		d.size = int(min(uint32(size), t.Count))
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		encode := newEncoder()
		group.Go(func() error { return d.work(ctx, encode) })
	}
	return group.Wait()
}

func (d *dealer) work(ctx context.Context, encode encoder) error {
	b := &batch{cells: make([][]uint32, len(d.Columns))}
	for c := range b.cells {
		b.cells[c] = make([]uint32, d.size)
	}
	for d.deal(b) {
		if d.Fill != nil {
			d.Fill(b.first, b.cells)
		}
		if err := encode(ctx, b); err != nil {
			return err
		}
		close(b.done)
	}
	return ctx.Err()
}

func (d *dealer) deal(b *batch) bool {
	d.Lock()
	defer d.Unlock()
	var rows int
	if d.pull != nil {
		d.target = b
		rows, _ = d.pull()
	} else {
		rows = int(min(uint32(d.size), d.Count-d.dealt))
		b.first = d.dealt
		d.dealt += uint32(rows)
	}
	b.resize(rows)
	b.before, b.done = d.last, make(chan struct{})
	d.last = b.done
	return rows > 0
}

func (d *dealer) collect(filled func(rows int) bool) {
	rows := 0
	for row := range d.Rows {
		for c, column := range d.target.cells {
			column[rows] = row[c]
		}
		if rows++; rows == d.size {
			if !filled(rows) {
				return
			}
			rows = 0
		}
	}
	filled(rows)
}
