package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// npyBlockBytes is how much of an array is read at a time, for each column.
const npyBlockBytes = 256 << 10

// npyColumn is where one value of each edge lies: that of edge i is at
// offset + i*stride among the items.
type npyColumn struct {
	npyType
	offset, stride int64
	// block holds the values of the edges that are being read, stride apart.
	block []byte
}

func (c *npyColumn) item(i int64) []byte { return c.block[i*c.stride:][:c.size] }

// npy reads an array with an edge in each row, or in each column as the
// edge_index of PyTorch Geometric has.
type npy struct {
	*emitter
	npyHeader
	count int64
	// isPlanar says that a column is one run of the file, and not spread over it.
	isPlanar bool
	// columns holds the two ends, and then the column of each limit.
	columns []npyColumn
	limits  []columns.Limit
	// current is the edge that is being read, from 0.
	current  int64
	from, to fields.ID
	// spelled is reused for a label that is not stored as UTF-8.
	spelled     []byte
	hasNegative bool
}

// ReadNPY reads a NumPy array of M x 2 or 2 x M ids, or of M records.
func ReadNPY(in Input, out Output) error {
	header, err := readNPYHeader(in.Content)
	if err != nil {
		return err
	}
	n := &npy{emitter: newEmitter(in, out, false), npyHeader: header}
	n.place = func(format string, args ...any) error {
		return fmt.Errorf("edge %d: %s", n.current+1, fmt.Sprintf(format, args...))
	}
	all, err := n.layOut()
	if err == nil {
		err = n.choose(all)
	}
	if err == nil {
		err = out.Reserve(uint64(len(n.columns)) * uint64(max(npyBlockBytes, 4*n.columns[0].stride)))
	}
	if err != nil {
		return err
	}
	if !n.isPlanar {
		return n.finish(n.readRows())
	}
	return n.finish(n.readPlanes())
}

// maxNPYColumns is more values than an edge has, so a wider array is a matrix.
const maxNPYColumns = 16

// layOut decides which way the edges run, and returns all the columns.
func (n *npy) layOut() (all []npyColumn, err error) {
	if n.isRecord && len(n.shape) == 1 {
		n.count = n.shape[0]
		var offset int64
		for _, t := range n.types {
			if t.name != "" { // the others are padding
				all = append(all, npyColumn{npyType: t, offset: offset, stride: n.itemBytes()})
			}
			offset += t.size
		}
		return all, nil
	}
	if n.isRecord || len(n.shape) != 2 {
		return nil, fmt.Errorf("the array has the shape %v, and edges are M x 2 or 2 x M: if it holds pairs in turn, save array.reshape(-1, 2)", n.shape)
	}
	rows, cols, isChosen := n.shape[0], n.shape[1], len(n.in.Columns) > 0
	switch {
	case rows == 2 && cols == 2 && !isChosen:
		return nil, hint.Errorf("the edges of a 2 x 2 array could be its rows or its columns: pass --columns 1,2 for its rows, or else save its transpose and do so")
	case cols == 2:
	case rows == 2 && isChosen && cols <= maxNPYColumns:
	case rows == 2:
		rows, cols, n.isFortran = cols, rows, !n.isFortran
	case min(rows, cols) > maxNPYColumns || min(rows, cols) < 2 && cols != 3:
		return nil, fmt.Errorf("the array is %d x %d, and edges are M x 2 or 2 x M: if it is an adjacency matrix, save numpy.argwhere(array)", rows, cols)
	case !isChosen:
		return nil, hint.Errorf("the array is %d x %d: name the ends of the edges, as in --columns 1,2 or 1,3; if it is an adjacency matrix, save numpy.argwhere(array)", rows, cols)
	case cols > maxNPYColumns:
		rows, cols, n.isFortran = cols, rows, !n.isFortran
	}
	n.count, n.isPlanar = rows, n.isFortran
	size := n.itemBytes()
	for i := range cols {
		column := npyColumn{npyType: n.types[0], offset: i * size, stride: cols * size}
		if n.isPlanar {
			column.offset, column.stride = i*rows*size, size
		}
		all = append(all, column)
	}
	return all, nil
}

// choose picks the columns of the ends and of the limits.
func (n *npy) choose(all []npyColumn) (err error) {
	names := make([]string, len(all))
	for i, c := range all {
		names[i] = c.name
	}
	ends, isKnown := columns.Known(names)
	switch {
	case len(n.in.Columns) > 0:
		var bound []columns.Limit
		if bound, err = columns.Bind([]columns.Limit{{Flag: "--columns", Column: n.in.Columns[0]}, {Flag: "--columns", Column: n.in.Columns[1]}}, names); err != nil {
			return err
		}
		if ends = [2]int{bound[0].Index, bound[1].Index}; ends[0] == ends[1] {
			return hint.Errorf("--columns names column %d twice", ends[0]+1)
		}
	case isKnown:
	case len(all) == 2:
		ends = [2]int{0, 1}
	default:
		return hint.Errorf("cannot tell which of the fields %.40q hold the ends of the edges: name two with --columns", names)
	}
	for _, i := range ends {
		if c := all[i]; !c.isNumber() && c.kind != 'S' && c.kind != 'U' {
			return fmt.Errorf("the array holds %q, not integers or strings", c.spelled)
		}
		n.columns = append(n.columns, all[i])
	}
	if n.limits, err = columns.Bind(n.in.Limits, names); err != nil {
		return err
	}
	for _, l := range n.limits {
		if !all[l.Index].isNumber() {
			return fmt.Errorf("%s needs numbers, and column %q holds %q", l.Flag, l.Column, all[l.Index].spelled)
		}
		n.columns = append(n.columns, all[l.Index])
	}
	switch {
	case n.isRecord:
		n.out.Describe(fmt.Sprintf("fields %.40q and %.40q", names[ends[0]], names[ends[1]]))
	case n.count == n.shape[0]:
		n.out.Describe(fmt.Sprintf("%d x %d", n.shape[0], n.shape[1]), "an edge in each row")
	default:
		n.out.Describe(fmt.Sprintf("%d x %d", n.shape[0], n.shape[1]), "an edge in each column")
	}
	return nil
}

func (n *npy) dataBytes() int64 {
	total := n.itemBytes()
	for _, length := range n.shape {
		total *= length
	}
	return total
}

func (n *npy) cutOff() error {
	return fmt.Errorf("the file ends before the %d edges that its header promises", n.count)
}

var errAfterArray = errors.New("more data follows the array, as when several are saved to one file: give each a file of its own")

// readRows reads an array whose edges lie one after another.
func (n *npy) readRows() error {
	stride := n.columns[0].stride
	most := max(1, npyBlockBytes/stride)
	block := make([]byte, most*stride)
	for i := range n.columns {
		n.columns[i].block = block[n.columns[i].offset:]
	}
	for n.current < n.count {
		edges := min(most, n.count-n.current)
		if _, err := io.ReadFull(n.in.Content, block[:edges*stride]); err != nil {
			return orIfEnded(err, n.cutOff())
		}
		if err := n.send(edges); err != nil {
			return err
		}
	}
	if _, err := io.ReadFull(n.in.Content, block[:1]); err != nil {
		return orIfEnded(err, nil)
	}
	return errAfterArray
}

// readPlanes reads an array whose columns lie one after another. That takes
// random access, so a stream is first copied to a scratch file.
func (n *npy) readPlanes() error {
	file, start := n.in.Whole, n.length
	if file == nil {
		scratch, err := atomicfile.Scratch(n.in.TempDir)
		if err != nil {
			return err
		}
		defer func() { _ = scratch.Close() }()
		if _, err := io.Copy(scratch, io.LimitReader(n.in.Content, n.dataBytes()+1)); err != nil {
			return err
		}
		file, start = scratch, 0
	}
	var last [2]byte
	switch got, err := file.ReadAt(last[:], start+n.dataBytes()-min(1, n.count)); {
	case int64(got) > min(1, n.count):
		return errAfterArray
	case int64(got) < min(1, n.count):
		return orIfEnded(err, n.cutOff())
	}
	size := n.itemBytes()
	most := max(1, npyBlockBytes/size)
	for i := range n.columns {
		n.columns[i].block = make([]byte, most*size)
	}
	for n.current < n.count {
		edges := min(most, n.count-n.current)
		for _, c := range n.columns {
			if got, err := file.ReadAt(c.block[:edges*size], start+c.offset+n.current*size); int64(got) < edges*size {
				return orIfEnded(err, n.cutOff())
			}
		}
		if err := n.send(edges); err != nil {
			return err
		}
	}
	return nil
}

// send passes on the edges in the columns' blocks.
func (n *npy) send(edges int64) error {
	from, to := &n.columns[0], &n.columns[1]
	for i := range edges {
		if err := n.decode(&n.from, &from.npyType, from.item(i)); err != nil {
			return err
		}
		if err := n.decode(&n.to, &to.npyType, to.item(i)); err != nil {
			return err
		}
		lane := &n.edges[record.Unstated]
		for j, l := range n.limits {
			if c := &n.columns[2+j]; !c.isWithin(l, c.item(i)) {
				lane = &n.beyond
			}
		}
		if err := lane.add(&n.from, &n.to); err != nil {
			return err
		}
		n.current++
	}
	return nil
}

// isWithin compares in the column's own precision, where 0.9 is not below 0.9.
func (c *npyColumn) isWithin(l columns.Limit, item []byte) bool {
	if c.kind == 'f' && c.size == 4 {
		l.Min, l.Max = float64(float32(l.Min)), float64(float32(l.Max))
	}
	return l.Keeps(c.float(item))
}

func (n *npy) decode(d *fields.ID, t *npyType, item []byte) error {
	var value int64
	switch t.kind {
	case 'u':
		d.Number, d.IsLabel = t.bits(item), false
		return nil
	case 'i':
		value = t.signed(item)
	case 'f':
		// From here on, two ids may have been rounded to one.
		exactBelow := float64(1 << 53)
		if t.size == 4 {
			exactBelow = 1 << 24
		}
		x := t.float(item)
		if x != math.Trunc(x) || math.Abs(x) >= exactBelow {
			return n.place("%v is not an exact integer", x)
		}
		value = int64(x)
	case 'S':
		return n.set(d, bytes.TrimRight(item, "\x00"))
	default:
		n.spelled = n.spelled[:0]
		for unit := range slices.Chunk(item, 4) {
			character := rune(t.bits(unit))
			if !utf8.ValidRune(character) {
				return n.place("a label is not valid Unicode")
			}
			n.spelled = utf8.AppendRune(n.spelled, character)
		}
		return n.set(d, bytes.TrimRight(n.spelled, "\x00"))
	}
	if d.Number, d.IsLabel = uint64(value), false; value >= 0 {
		return nil
	}
	if !n.hasNegative && !n.in.TextIDs && !n.in.IntegerIDs {
		n.out.Warn("%v; it is taken for a vertex, but could be padding", n.place("the id %d is negative", value))
	}
	n.hasNegative, n.spelled = true, strconv.AppendInt(n.spelled[:0], value, 10)
	return n.set(d, n.spelled)
}
