package treefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// parquetOpening is the magic and the byte that starts a page or the footer. A
// text file may well start with the label PAR1.
const parquetOpening = "PAR1\x15"

// parquetRows is the size of a batch.
const parquetRows = 1 << 10

// readParquet reads file in place if it can seek, and otherwise a copy of content.
func readParquet(ctx context.Context, file, content io.Reader, t *tree) error {
	if f, ok := file.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return readParquetAt(ctx, f, info.Size(), t)
		}
	}
	scratch, err := atomicfile.Scratch("")
	if err != nil {
		return err
	}
	defer scratch.Close()
	size, err := io.Copy(io.NewOffsetWriter(scratch, 0), unpack.Ahead(ctx, content))
	if err != nil {
		return err
	}
	return readParquetAt(ctx, scratch, size, t)
}

func readParquetAt(ctx context.Context, r io.ReaderAt, size int64, t *tree) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("damaged Parquet file: %v", cause)
		}
	}()
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return fmt.Errorf("damaged Parquet file: %w", err)
	}
	var names []string
	for _, path := range file.Schema().Columns() {
		names = append(names, path[0])
	}
	if len(names) < 2 {
		return errors.New("a tree needs two columns, vertex and parent")
	}
	vertex, parent, _ := namedColumns(names)
	for _, c := range []int{vertex, parent} {
		if leaf, _ := file.Schema().Lookup(file.Schema().Columns()[c]...); leaf.MaxRepetitionLevel > 0 {
			return fmt.Errorf("column %s holds lists, not ids", names[c])
		}
	}
	for _, group := range file.RowGroups() {
		chunks := group.ColumnChunks()
		if err := readGroup(ctx, chunks[vertex], chunks[parent], group.NumRows(), t); err != nil {
			return err
		}
	}
	return nil
}

func readGroup(ctx context.Context, vertexChunk, parentChunk parquet.ColumnChunk, rows int64, t *tree) error {
	vertices, parents := newColumn(vertexChunk), newColumn(parentChunk)
	defer vertices.reader.Close()
	defer parents.reader.Close()
	b := batch{ids: t.ids}
	for rows > 0 {
		if err := cmp.Or(ctx.Err(), vertices.fill(), parents.fill()); err != nil {
			return t.errorAt(0, err)
		}
		n := int(min(rows, int64(len(vertices.values)), int64(len(parents.values))))
		for i := 0; i < n && b.err == nil; i++ {
			v, plainVertex := vertices.integer(i)
			p, plainParent := parents.integer(i)
			if plainVertex && plainParent && t.ids.Numeric() {
				b.rows = append(b.rows, row{v, p, i})
			} else {
				b.place = i
				b.addText(vertices.text(i), parents.text(i))
			}
		}
		if b.err == nil {
			b.place = n
		}
		b.resolve()
		if err := t.add(&b); err != nil {
			return err
		}
		vertices.values, parents.values, rows = vertices.values[n:], parents.values[n:], rows-int64(n)
	}
	return nil
}

type column struct {
	reader   parquet.ColumnChunkValueReader
	unsigned bool
	values   []parquet.Value // read and not yet used
	buffer   [parquetRows]parquet.Value
	spelled  []byte
}

func newColumn(chunk parquet.ColumnChunk) *column {
	unsigned := false
	if logical := chunk.Type().LogicalType(); logical != nil {
		integer, ok := logical.Value.(*format.IntType)
		unsigned = ok && !integer.IsSigned
	}
	return &column{reader: parquet.NewColumnChunkValueReader(chunk), unsigned: unsigned}
}

// fill reads on only when all values are used, since it may free their page.
func (c *column) fill() error {
	if len(c.values) > 0 {
		return nil
	}
	n, err := c.reader.ReadValues(c.buffer[:])
	if c.values = c.buffer[:n]; n > 0 && errors.Is(err, io.EOF) {
		return nil
	}
	if err == nil && n == 0 || errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return fmt.Errorf("damaged Parquet file: %w", err)
	}
	return nil
}

// integer returns value i if it is an integer and not negative.
func (c *column) integer(i int) (uint64, bool) {
	switch v := &c.values[i]; v.Kind() {
	case parquet.Int64:
		return v.Uint64(), c.unsigned || v.Int64() >= 0
	case parquet.Int32:
		return uint64(v.Uint32()), c.unsigned || v.Int32() >= 0
	default:
		return 0, false
	}
}

func (c *column) text(i int) []byte {
	v := c.values[i]
	if id, ok := c.integer(i); ok {
		c.spelled = strconv.AppendUint(c.spelled[:0], id, 10)
		return c.spelled
	}
	switch {
	case v.IsNull():
		return nil
	case v.Kind() == parquet.ByteArray, v.Kind() == parquet.FixedLenByteArray:
		return v.ByteArray()
	case v.Kind() == parquet.Double:
		return strconv.AppendFloat(nil, v.Double(), 'f', -1, 64)
	default:
		return []byte(v.String())
	}
}
