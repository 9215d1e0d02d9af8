package parquetcol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// ErrLists reports a column that has any number of values in a row.
var ErrLists = errors.New("holds lists")

// Column steps through the values of one column, across pages and row groups.
type Column struct {
	Name string
	// Memory is what reading takes, besides LibraryBytes.
	Memory uint64
	valueType
	value *parquet.Value // the current one
	// spelled is reused for an id or a text that the file does not hold as such.
	spelled []byte

	leaf   *parquet.Column
	chunks []chunk // those not yet begun
	reader chunkReader
	unread []parquet.Value
	buffer [1024]parquet.Value
}

// chunkReader gives the values of one row group. They are valid until the next call.
type chunkReader interface {
	parquet.ValueReader
	io.Closer
}

// Column checks a column in the row groups from first up to end, and prepares to
// read it. The caller closes it.
func (f *File) Column(ctx context.Context, index, first, end int) (*Column, error) {
	if index < 0 || index >= len(f.leaves) {
		return nil, fmt.Errorf("there is no column %d: the columns are %s", index+1, strings.Join(f.names, ", "))
	}
	c := &Column{Name: f.names[index], leaf: f.leaves[index]}
	if c.leaf.MaxRepetitionLevel() > 0 {
		return nil, fmt.Errorf("column %q %w", c.Name, ErrLists)
	}
	err := guarded(func() error {
		c.valueType = typeOf(c.leaf.Type())
		for group := first; group < end && ctx.Err() == nil; group++ {
			chunk, err := f.survey(group, c.leaf.Index())
			if err != nil {
				return err
			}
			c.chunks, c.Memory = append(c.chunks, chunk), max(c.Memory, chunk.memory)
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("column %q: %w", c.Name, err)
	}
	return c, nil
}

// Next moves to the next value. The caller knows how many rows there are, so the
// end of the column is an error too.
func (c *Column) Next() error {
	if len(c.unread) == 0 {
		if err := guarded(c.readOn); err != nil {
			return fmt.Errorf("column %q: %w", c.Name, err)
		}
	}
	c.value, c.unread = &c.unread[0], c.unread[1:]
	return nil
}

func (c *Column) readOn() error {
	for len(c.unread) == 0 {
		if c.reader == nil {
			if len(c.chunks) == 0 {
				return errors.New("it has fewer rows than the footer promises")
			}
			c.reader, c.chunks = c.chunks[0].open(c.leaf), c.chunks[1:]
		}
		n, err := c.reader.ReadValues(c.buffer[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if c.unread = c.buffer[:n]; n == 0 {
			c.Close()
		}
	}
	return nil
}

// Close returns the column's buffers to the library's pool.
func (c *Column) Close() {
	if c.reader != nil {
		_ = c.reader.Close() // it writes nothing
		c.reader = nil
	}
}

func (k chunk) open(leaf *parquet.Column) chunkReader {
	if k.hasDeltas && leaf.Type().Kind() == parquet.Int32 {
		return &int32Reader{leaf: leaf, section: k.section}
	}
	return parquet.NewColumnChunkValueReader(k.ColumnChunk)
}
