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
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

var npyFormat = format{
	name: "npy", aliases: []string{"numpy"}, title: "NumPy array", read: readNPY, isBinary: true, hasMagic: isNPY,
	takes: takesAll, hasLooseIDs: true, sharing: watch.SeriesOnly,
}

// npyBlockBytes is how much of an array is read at a time, for each column.
const npyBlockBytes = 256 << 10

// npyArray is an array in a file, or among others in an archive.
type npyArray struct {
	npyHeader
	name string
	// from returns the items from so many bytes on, and whatever follows them.
	from func(offset int64) (io.Reader, error)
}

// strip is a stretch of an array that holds stride bytes of each edge in turn.
type strip struct {
	*npyArray
	start, stride int64
	items         io.Reader
	// block holds the bytes of the edges that are being read.
	block []byte
}

// npyColumn is where one value of each edge lies.
type npyColumn struct {
	npyType
	strip  *strip
	offset int64
	// bound, unless it is 0, is the size of a matrix, and so above every id.
	bound uint64
}

func (c *npyColumn) item(i int64) []byte { return c.strip.block[i*c.strip.stride+c.offset:][:c.size] }

// column returns an array of one dimension as a column.
func (a *npyArray) column() npyColumn {
	t := a.types[0]
	t.name = a.name
	return npyColumn{npyType: t, strip: &strip{npyArray: a, stride: t.size}}
}

// npy reads edges from columns of NumPy arrays.
type npy struct {
	*emitter
	count     int64
	direction record.Direction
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

func newNPY(f *File, mirrored bool) *npy {
	n := &npy{emitter: newEmitter(f, mirrored)}
	n.place = func(format string, args ...any) error {
		return fmt.Errorf("edge %d: %s", n.current+1, fmt.Sprintf(format, args...))
	}
	return n
}

// readNPY reads a NumPy array of M x 2 or 2 x M ids, or of M records.
func readNPY(f *File) error {
	header, err := readNPYHeader(f.Content)
	if err != nil {
		return err
	}
	a := &npyArray{npyHeader: header, from: func(int64) (io.Reader, error) { return f.Content, nil }}
	n := newNPY(f, false)
	all, details, err := n.layOut(a, false)
	if err == nil {
		err = n.choose(all, details...)
	}
	if err != nil {
		return err
	}
	if all[0].strip == all[len(all)-1].strip {
		return n.read()
	}
	// The columns lie one after another, and are read side by side.
	return f.InPlace(func(whole *io.SectionReader) error {
		var start int64 // a copy of a stream lacks the header
		if f.Whole != nil {
			start = header.length
		}
		a.from = func(offset int64) (io.Reader, error) {
			return io.NewSectionReader(whole, start+offset, whole.Size()), nil
		}
		return n.read()
	})
}

// maxNPYColumns is more values than an edge has, so a wider array is a matrix.
const maxNPYColumns = 16

// layOut decides which way the edges of an array run, and returns all its columns.
// isIndex says that they are its columns, as in the edge_index of PyTorch Geometric.
func (n *npy) layOut(a *npyArray, isIndex bool) (all []npyColumn, details []string, err error) {
	size := a.itemBytes()
	if a.isRecord && len(a.shape) == 1 {
		n.count = a.shape[0]
		records, offset := &strip{npyArray: a, stride: size}, int64(0)
		for _, t := range a.types {
			if t.name != "" { // the others are padding
				all = append(all, npyColumn{npyType: t, strip: records, offset: offset})
			}
			offset += t.size
		}
		return all, nil, nil
	}
	if a.isRecord || len(a.shape) != 2 {
		return nil, nil, fmt.Errorf("the array has the shape %v, and edges are M x 2 or 2 x M: if it holds pairs in turn, save array.reshape(-1, 2)", a.shape)
	}
	rows, cols, isChosen, isPlanar := a.shape[0], a.shape[1], len(n.Columns) > 0, a.isFortran
	details = []string{fmt.Sprintf("%d x %d", rows, cols), "an edge in each row"}
	transpose := func() { rows, cols, isPlanar, details[1] = cols, rows, !isPlanar, "an edge in each column" }
	switch {
	case rows == 2 && isIndex:
		transpose()
	case rows == 2 && cols == 2 && !isChosen:
		return nil, nil, hint.Errorf("the edges of a 2 x 2 array could be its rows or its columns: pass --columns 1,2 for its rows, or else save its transpose and do so")
	case cols == 2:
	case rows == 2 && isChosen && cols <= maxNPYColumns:
	case rows == 2:
		transpose()
	case min(rows, cols) > maxNPYColumns || min(rows, cols) < 2 && cols != 3:
		return nil, nil, fmt.Errorf("the array is %d x %d, and edges are M x 2 or 2 x M: if it is an adjacency matrix, save numpy.argwhere(array)", rows, cols)
	case !isChosen:
		return nil, nil, hint.Errorf("the array is %d x %d: name the ends of the edges, as in --columns 1,2 or 1,3; if it is an adjacency matrix, save numpy.argwhere(array)", rows, cols)
	case cols > maxNPYColumns:
		transpose()
	}
	n.count = rows
	shared := &strip{npyArray: a, stride: cols * size}
	for i := range cols {
		column := npyColumn{npyType: a.types[0], strip: shared, offset: i * size}
		if isPlanar {
			column.strip, column.offset = &strip{npyArray: a, start: i * rows * size, stride: size}, 0
		}
		all = append(all, column)
	}
	return all, details, nil
}

// choose picks the columns of the ends and of the limits, and describes the input.
func (n *npy) choose(all []npyColumn, details ...string) (err error) {
	names := make([]string, len(all))
	for i, c := range all {
		names[i] = c.name
	}
	ends, isKnown := columns.Known(names)
	switch {
	case len(n.Columns) > 0:
		if ends, err = columns.Pick(names, n.Columns); err != nil {
			return err
		}
	case len(details) > 0, !isKnown && len(all) == 2:
		ends = [2]int{0, 1}
	case !isKnown:
		return hint.Errorf("cannot tell which of the fields %.40q hold the ends of the edges: name two with --columns", names)
	}
	for _, i := range ends {
		if c := all[i]; !c.isNumber() && c.kind != 'S' && c.kind != 'U' {
			return fmt.Errorf("the array holds %q, not integers or strings", c.spelled)
		}
		n.columns = append(n.columns, all[i])
	}
	if n.limits, err = columns.Bind(n.Limits, names); err != nil {
		return err
	}
	for _, l := range n.limits {
		if !all[l.Index].isNumber() {
			return fmt.Errorf("%s needs numbers, and column %q holds %q", l.Flag, l.Column, all[l.Index].spelled)
		}
		n.columns = append(n.columns, all[l.Index])
	}
	if len(details) == 0 {
		details = []string{fmt.Sprintf("fields %.40q and %.40q", names[ends[0]], names[ends[1]])}
	}
	n.describe(details...)
	return nil
}

func (n *npy) cutOff() error {
	return fmt.Errorf("the file ends before the %d edges that its header promises", n.count)
}

// read sends the edges in the chosen columns.
func (n *npy) read() (err error) {
	var strips []*strip
	var widest int64
	for _, c := range n.columns {
		if widest = max(widest, c.strip.stride); !slices.Contains(strips, c.strip) {
			strips = append(strips, c.strip)
		}
	}
	if err := n.reserve(&n.tableBytes, uint64(len(n.columns))*uint64(max(npyBlockBytes, 4*widest))); err != nil {
		return err
	}
	most := max(1, npyBlockBytes/widest)
	for _, s := range strips {
		if s.items, err = s.from(s.start); err != nil {
			return orIfEnded(err, n.cutOff())
		}
		s.block = make([]byte, most*s.stride)
	}
	for n.current < n.count && n.s.err == nil {
		edges := min(most, n.count-n.current)
		for _, s := range strips {
			if _, err := io.ReadFull(s.items, s.block[:edges*s.stride]); err != nil {
				return orIfEnded(err, n.cutOff())
			}
		}
		n.send(edges)
	}
	if n.s.err == nil {
		n.s.fail(n.checkEnds(strips))
	}
	return n.finish()
}

// checkEnds reads each array to its end, where an archive tests its checksum too.
func (n *npy) checkEnds(strips []*strip) error {
	for _, s := range strips {
		if slices.ContainsFunc(strips, func(later *strip) bool { return later.npyArray == s.npyArray && later.start > s.start }) {
			continue
		}
		left := s.dataBytes() - s.start - n.count*s.stride
		switch got, err := io.Copy(io.Discard, io.LimitReader(s.items, left+1)); {
		case err != nil || got < left:
			return orIfEnded(err, n.cutOff())
		case got > left:
			return errors.New("more data follows the array, as when several are saved to one file: give each a file of its own")
		}
	}
	return nil
}

// send passes on the edges in the columns' blocks.
func (n *npy) send(edges int64) {
	from, to := &n.columns[0], &n.columns[1]
	for i := range edges {
		n.decode(&n.from, &from.npyType, from.item(i))
		n.decode(&n.to, &to.npyType, to.item(i))
		if from.bound > 0 && (n.from.IsLabel || n.to.IsLabel || n.from.Number >= from.bound || n.to.Number >= to.bound) {
			n.reject("the entry is outside the matrix, which is %d by %d", from.bound, to.bound)
		}
		lane := &n.edges[n.direction]
		for j, l := range n.limits {
			if c := &n.columns[2+j]; !c.isWithin(l, c.item(i)) {
				lane = &n.beyond
			}
		}
		lane.add(&n.from, &n.to)
		n.current++
	}
}

// isWithin compares in the column's own precision, where 0.9 is not below 0.9.
func (c *npyColumn) isWithin(l columns.Limit, item []byte) bool {
	if c.kind == 'f' && c.size == 4 {
		l.Min, l.Max = float64(float32(l.Min)), float64(float32(l.Max))
	}
	return l.Keeps(c.float(item))
}

func (n *npy) decode(d *fields.ID, t *npyType, item []byte) {
	switch t.kind {
	case 'u':
		d.Number, d.IsLabel = t.bits(item), false
	case 'i':
		n.setSigned(d, t.signed(item))
	case 'f':
		// From here on, two ids may have been rounded to one.
		exactBelow := float64(1 << 53)
		if t.size == 4 {
			exactBelow = 1 << 24
		}
		x := t.float(item)
		if x != math.Trunc(x) || math.Abs(x) >= exactBelow {
			n.reject("%v is not an exact integer", x)
		}
		n.setSigned(d, int64(x))
	case 'S':
		n.set(d, bytes.TrimRight(item, "\x00"))
	default:
		n.spelled = n.spelled[:0]
		for unit := range slices.Chunk(item, 4) {
			character := rune(t.bits(unit))
			if !utf8.ValidRune(character) {
				n.reject("a label is not valid Unicode")
			}
			n.spelled = utf8.AppendRune(n.spelled, character)
		}
		n.set(d, bytes.TrimRight(n.spelled, "\x00"))
	}
}

func (n *npy) setSigned(d *fields.ID, value int64) {
	if d.Number, d.IsLabel = uint64(value), false; value >= 0 || n.s.err != nil {
		return
	}
	if !n.hasNegative && !n.TextIDs && !n.IntegerIDs {
		n.Graph.Warn("%v; it is taken for a vertex, but could be padding", n.place("the id %d is negative", value))
	}
	n.hasNegative, n.spelled = true, strconv.AppendInt(n.spelled[:0], value, 10)
	n.set(d, n.spelled)
}
