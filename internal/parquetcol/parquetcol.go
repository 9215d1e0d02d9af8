// Package parquetcol reads single columns of a Parquet file, one page at a time,
// for tables of edges and for trees alike.
package parquetcol

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// LibraryBytes covers the footer and the decompressors.
const LibraryBytes = 8 << 20

// Is reports whether prefix starts a Parquet file. It looks past the magic, since
// PAR1 is also the name of a gene: what follows is Thrift, which is not text.
func Is(prefix []byte) bool {
	rest, ok := bytes.CutPrefix(prefix, []byte("PAR1"))
	return ok && bytes.ContainsFunc(rest, func(r rune) bool { return r < '\t' || r == 0x15 })
}

// File is an open Parquet file.
type File struct {
	file   *parquet.File
	names  []string
	leaves []*parquet.Column
}

// Open reads the footer of a file.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := new(File)
	if err := guarded(func() error { return f.open(r, size) }); err != nil {
		return nil, fmt.Errorf("not a whole Parquet file: %w", err)
	}
	return f, nil
}

func (f *File) open(r io.ReaderAt, size int64) (err error) {
	f.file, err = parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(256<<10))
	if err != nil {
		return err
	}
	f.addLeaves(f.file.Root())
	if rows := f.RowsIn(0, f.RowGroups()); rows != f.file.NumRows() {
		return fmt.Errorf("the footer promises %d rows, but the file has %d", f.file.NumRows(), rows)
	}
	return nil
}

func (f *File) addLeaves(parent *parquet.Column) {
	for _, child := range parent.Columns() {
		if child.Leaf() {
			f.names, f.leaves = append(f.names, strings.Join(child.Path(), ".")), append(f.leaves, child)
		}
		f.addLeaves(child)
	}
}

// Names lists the columns, where a field of a struct is named "struct.field".
func (f *File) Names() []string { return f.names }

// RowGroups returns the number of row groups.
func (f *File) RowGroups() int { return len(f.file.Metadata().RowGroups) }

// RowsIn returns the rows of the row groups from first up to end.
func (f *File) RowsIn(first, end int) (rows int64) {
	for _, group := range f.file.Metadata().RowGroups[first:end] {
		rows += group.NumRows
	}
	return rows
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
