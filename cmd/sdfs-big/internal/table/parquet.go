package table

import (
	"context"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

const (
	// groupRows is the size of a batch, which becomes a row group. It is the
	// least that fits two rows per vertex in the 32767 groups of a file.
	groupRows = 1<<18 + 1<<10
	// groupBytes is where a row group of long labels is ended early.
	groupBytes = 8 << 20
)

func writeParquet(ctx context.Context, w io.Writer, t Table, opt Options) error {
	file := parquet.NewWriter(w, schema(t.Columns, opt.ForMany().idType), parquet.DataPageVersion(1), parquet.WriteBufferSize(textBytes/4))
	err := t.encode(ctx, t.rowsWithin(groupBytes, groupRows, opt.IDs), opt, func() encoder {
		return &parquetEncoder{ids: opt.IDs, columns: t.Columns, group: file.BeginRowGroup()}
	})
	if err != nil {
		return err
	}
	return file.Close()
}

// orderedGroup keeps its columns in order, where parquet.Group sorts them.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func schema(columns []Column, id parquet.Node) *parquet.Schema {
	root := orderedGroup{Group: parquet.Group{}}
	for _, column := range columns {
		node := parquet.Encoded(parquet.Int(64), &parquet.DeltaBinaryPacked)
		if column.Vertex {
			node = id
		} else if column.Words != nil {
			node = parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
		}
		root.Group[column.Name] = node
		root.fields = slices.Concat(root.fields, parquet.Group{column.Name: node}.Fields())
	}
	return parquet.NewSchema("schema", root)
}

// idNode picks the most widely read type that holds every id.
func idNode(ids *binfmt.IDs) parquet.Node {
	if ids.Numeric() {
		node := parquet.Int(64)
		if n := ids.Len(); n > 0 && ids.Uint64(n-1) > math.MaxInt64 {
			node = parquet.Uint(64)
		}
		return parquet.Encoded(node, &parquet.DeltaBinaryPacked)
	}
	node := parquet.String()
	var label []byte
	for v := range ids.Len() {
		if label = ids.Append(label[:0], v); !utf8.Valid(label) {
			node = parquet.Leaf(parquet.ByteArrayType)
			break
		}
	}
	return parquet.Compressed(parquet.Encoded(node, &parquet.Plain), &parquet.Snappy)
}

type parquetEncoder struct {
	ids     *binfmt.IDs
	columns []Column
	group   *parquet.ConcurrentRowGroupWriter
	numbers [sliceRows]uint64
	values  [sliceRows]parquet.Value
	labels  []byte
}

func (e *parquetEncoder) encode(columns [][]uint32, first int) (end int, err error) {
	for total := len(columns[0]); ; first = end {
		end = min(first+sliceRows, total)
		for c, column := range e.group.ColumnWriters() {
			if _, err := column.WriteRowValues(e.convert(c, columns[c][first:end])); err != nil {
				return 0, err
			}
		}
		if end == total || e.group.Size() >= groupBytes {
			return end, e.group.Flush()
		}
	}
}

func (e *parquetEncoder) write() error {
	_, err := e.group.Commit()
	return err
}

func (e *parquetEncoder) convert(c int, cells []uint32) []parquet.Value {
	values, numbers := e.values[:len(cells)], e.numbers[:len(cells)]
	e.labels = e.columns[c].gather(numbers, e.labels[:0], cells, e.ids)
	if !e.columns[c].isText(e.ids) {
		for i, number := range numbers {
			values[i] = parquet.Int64Value(int64(number))
		}
		return values
	}
	var start uint64
	for i, end := range numbers {
		values[i], start = parquet.ByteArrayValue(e.labels[start:end]), end
	}
	return values
}
