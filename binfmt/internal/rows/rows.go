// Package rows codes a block of sorted edges as two columns: the length of each
// vertex's row, and the gap from each V to the one before, or to U at the start
// of a row. A row of arcs may start below U, so its first gap has a sign.
//
// A loop over each row would mispredict its end, which in a sparse graph costs
// more than the edges. Instead the decoder marks where the rows start, and then
// runs one loop without branches over all the gaps. Only long rows get a loop each.
package rows

import (
	"errors"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

// Edge is an undirected edge with U < V, or an arc from U to another vertex.
type Edge = struct{ U, V uint32 }

var errMalformed = errors.New("malformed rows of edges")

// Encoder holds the buffers for encoding. The zero value is ready to use.
type Encoder struct {
	Directed      bool
	lengths, gaps []uint32
}

// Append appends one or more sorted edges. It takes time and memory for every
// vertex from the first U to the last.
func (e *Encoder) Append(dst []byte, edges []Edge, columns *column.Encoder) []byte {
	first := edges[0].U
	e.lengths = column.Resize(e.lengths, int(edges[len(edges)-1].U-first)+1)
	e.gaps = column.Resize(e.gaps, len(edges))
	ends, gaps := e.lengths, e.gaps[:len(edges)]
	clear(ends)
	u, v := first, first
	for i, edge := range edges {
		if edge.U != u {
			v = edge.U
		}
		gaps[i] = edge.V - v - 1
		u, v = edge.U, edge.V
		ends[u-first] = uint32(i + 1)
	}
	var start uint32
	for i, end := range ends {
		end = max(end, start)
		e.lengths[i], start = end-start, end
	}
	if e.Directed {
		foldSigns(gaps, e.lengths)
	}
	return columns.AppendNumbers(columns.AppendNumbers(dst, e.lengths), gaps)
}

// foldSigns turns first gaps of 0, -1, 1, -2 and so on into 0, 1, 2, 3.
func foldSigns(gaps, lengths []uint32) {
	var at uint32
	for _, length := range lengths {
		if length > 0 {
			gaps[at] = gaps[at]<<1 ^ -(gaps[at] >> 31)
		}
		at += length
	}
}

// unfoldSigns undoes foldSigns. The lengths must have passed addUpTo.
func unfoldSigns(gaps, lengths []uint32) {
	var at uint32
	for _, length := range lengths {
		gap := gaps[at]
		if length > 0 {
			gap = gap>>1 ^ -(gap & 1)
		}
		gaps[at] = gap
		at += length
	}
}

// Decoder holds the buffers for decoding. The zero value is ready to use.
type Decoder struct {
	Directed              bool
	lengths, starts, gaps []uint32
}

// Decode fills edges from data, which holds the rows of the vertices from first
// to last. Without an error the edges are sorted and have V < n, and U < V or,
// if they are directed, U != V.
func (d *Decoder) Decode(edges []Edge, data []byte, first, last, n uint32, columns *column.Decoder) error {
	d.lengths = column.Resize(d.lengths, int(last-first)+1)
	data, err := columns.Numbers(d.lengths, data)
	if err != nil {
		return err
	}
	if !addUpTo(d.lengths, len(edges)) {
		return errMalformed
	}
	d.gaps = column.Resize(d.gaps, len(edges))
	if data, err = columns.Numbers(d.gaps, data); err != nil {
		return err
	}
	if d.Directed {
		unfoldSigns(d.gaps, d.lengths)
	}
	if len(data) > 0 || !d.fill(edges, first, n) {
		return errMalformed
	}
	return nil
}

// addUpTo also requires that the last row is not empty.
func addUpTo(lengths []uint32, edges int) bool {
	var sum uint64
	for _, length := range lengths {
		sum += uint64(length)
	}
	return sum == uint64(edges) && lengths[len(lengths)-1] > 0
}

// longRow is the mean length from which a loop over each row is the faster way.
const longRow = 96

func (d *Decoder) fill(edges []Edge, first, n uint32) (ok bool) {
	if len(edges) < longRow*len(d.lengths) {
		d.starts = column.Resize(d.starts, len(edges))
		markStarts(d.starts, d.lengths, first)
		return addGapsFast(edges, d.starts, d.gaps, n, d.Directed)
	}
	gaps := d.gaps
	for i, length := range d.lengths {
		if length == 0 {
			continue
		}
		u := first + uint32(i)
		edges[0] = Edge{U: u, V: u + gaps[0] + 1}
		if v := edges[0].V; v >= n || v == u || v < u && !d.Directed || !extendRowFast(edges[1:length], gaps[1:length], edges[0], n) {
			return false
		}
		edges, gaps = edges[length:], gaps[length:]
	}
	return true
}

// extendRow fills the edges that follow previous in its row.
func extendRow(edges []Edge, gaps []uint32, previous Edge, n uint32) (ok bool) {
	v := uint64(previous.V)
	for i, gap := range gaps {
		if v += uint64(gap) + 1; v >= uint64(n) || v == uint64(previous.U) {
			return false
		}
		edges[i] = Edge{U: previous.U, V: uint32(v)}
	}
	return true
}

// markStarts stores U where a row starts and 0 elsewhere. An empty row's mark is
// overwritten by the next. Vertex 0 needs no mark, as its row can only be first.
func markStarts(starts, lengths []uint32, first uint32) {
	clear(starts)
	var at uint32
	for i, length := range lengths {
		starts[at] = first + uint32(i)
		at += length
	}
}

// addGaps fills the edges that follow previous. Only the first gap of a directed
// row may wrap round, which is how it leads below U.
func addGaps(edges []Edge, starts, gaps []uint32, previous Edge, n uint32, directed bool) (ok bool) {
	starts, gaps = starts[:len(edges)], gaps[:len(edges)]
	u, v := uint64(previous.U), uint64(previous.V)
	firstBits := ^uint64(0)
	if directed {
		firstBits >>= 32
	}
	for i := range edges {
		step, start := uint64(gaps[i])+1, uint64(starts[i])
		v += step
		if first := (start + step) & firstBits; start != 0 {
			u, v = start, first
		}
		if v >= uint64(n) || v == u {
			return false
		}
		edges[i] = Edge{U: uint32(u), V: uint32(v)}
	}
	return true
}
