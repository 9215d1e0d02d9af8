package binfmt

import (
	"errors"
	"io"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
	"github.com/sdfs-big/sdfs-big/binfmt/internal/rows"
)

var errBlockContent = errors.New("a block does not match its directory entry")

// Decoder reads blocks. It reuses its buffers, and serves one goroutine at a time.
type Decoder struct {
	r        io.ReaderAt
	vertices uint32
	stored   []byte
	column   column.Decoder
	rows     rows.Decoder
}

// NewDecoder returns a Decoder that gets the file's bytes from r.
func (f *File) NewDecoder(r io.ReaderAt) *Decoder {
	return &Decoder{r: r, vertices: f.vertices, rows: rows.Decoder{Directed: f.directed}}
}

// Edges checks and decodes a block of edges, into buffer if it is large enough.
func (d *Decoder) Edges(b *Block, buffer []Edge) ([]Edge, error) {
	data, err := d.read(b)
	if err != nil {
		return nil, err
	}
	edges := column.Resize(buffer, int(b.count))
	first, last := b.Range()
	if err := d.rows.Decode(edges, data, first, last, d.vertices, &d.column); err != nil {
		return nil, &CorruptError{b.offset, err}
	}
	if edgeKey(edges[0]) != b.first || edgeKey(edges[len(edges)-1]) != b.last {
		return nil, &CorruptError{b.offset, errBlockContent}
	}
	return edges, nil
}

// read copies a block before checking it, so that a mapped file cannot change
// between the check and the use.
func (d *Decoder) read(b *Block) ([]byte, error) {
	d.stored = column.Resize(d.stored, int(b.size))
	if err := readFull(d.r, d.stored, b.offset); err != nil {
		return nil, err
	}
	if xxhash.Sum64(d.stored) != b.checksum {
		return nil, &CorruptError{b.offset, ErrChecksum}
	}
	return d.stored, nil
}

// columns decodes a block that holds nothing but columns.
func (d *Decoder) columns(b *Block, columns ...[]uint32) error {
	data, err := d.read(b)
	if err != nil {
		return err
	}
	for _, values := range columns {
		if data, err = d.column.Numbers(values, data); err != nil {
			return &CorruptError{b.offset, err}
		}
	}
	if len(data) > 0 {
		return &CorruptError{b.offset, errBlockContent}
	}
	return nil
}
