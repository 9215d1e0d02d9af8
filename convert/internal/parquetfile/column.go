package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

var (
	errNoMoreRows = errors.New("it has fewer rows than the other")
	errNull       = errors.New("the id is null")
)

// column steps through the values of one column, across pages and row groups.
type column struct {
	name   string
	index  int
	decode decoder
	id     id // the current value

	groups []parquet.RowGroup // those not yet begun
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	unread []parquet.Value
	buffer [1024]parquet.Value
}

func newColumn(name string, leaf *parquet.Column, groups []parquet.RowGroup) (*column, error) {
	if leaf.MaxRepetitionLevel() > 0 {
		return nil, fmt.Errorf("column %q holds lists, not ids; pick others with --columns", name)
	}
	decode := decoderFor(leaf.Type())
	if decode == nil {
		return nil, fmt.Errorf("column %q holds %s, not integers or strings; pick others with --columns", name, leaf.Type())
	}
	return &column{name: name, index: leaf.Index(), decode: decode, groups: groups}, nil
}

// next moves to the next value. The last one's label is no longer valid.
func (c *column) next() error {
	for len(c.unread) == 0 {
		if err := c.advance(); err != nil {
			return err
		}
	}
	value := &c.unread[0]
	c.unread = c.unread[1:]
	if value.IsNull() {
		return errNull
	}
	return c.decode(&c.id, value)
}

// advance takes one step towards more values: in the page, to the next page, or
// to the next row group.
func (c *column) advance() error {
	switch {
	case c.reader != nil:
		n, err := c.reader.ReadValues(c.buffer[:])
		c.unread = c.buffer[:n]
		if errors.Is(err, io.EOF) || n == 0 && err == nil {
			c.reader, err = nil, nil
		}
		return err
	case c.pages != nil:
		return c.nextPage()
	case len(c.groups) > 0:
		c.pages, c.groups = c.groups[0].ColumnChunks()[c.index].Pages(), c.groups[1:]
		return nil
	}
	return errNoMoreRows
}

func (c *column) nextPage() error {
	parquet.Release(c.page)
	c.page = nil
	page, err := c.pages.ReadPage()
	if errors.Is(err, io.EOF) {
		c.close()
		return nil
	}
	if err != nil {
		return err
	}
	c.page, c.reader = page, page.Values()
	return nil
}

func (c *column) close() {
	if c.pages != nil {
		_ = c.pages.Close() // it only returns buffers to a pool
		c.pages = nil
	}
}
