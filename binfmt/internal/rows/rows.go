// Package rows codes a block of sorted edges as two columns: the length of each
// vertex's row, and the gap from each V to the one before, or to U at the start
// of a row.
//
// A loop over each row would mispredict its end, which in a sparse graph costs
// more than the edges. Instead the decoder marks where the rows start, and then
// runs one loop without branches over all the gaps.
package rows

import (
	"errors"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

// Edge is an undirected edge with U < V.
type Edge = struct{ U, V uint32 }

var errMalformed = errors.New("malformed rows of edges")

// Encoder holds the buffers for encoding. The zero value is ready to use.
type Encoder struct{ lengths, gaps []uint32 }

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
	return columns.AppendNumbers(columns.AppendNumbers(dst, e.lengths), gaps)
}

// Decoder holds the buffers for decoding. The zero value is ready to use.
type Decoder struct{ numbers, starts []uint32 }

// Decode fills edges from data, which holds the rows of the vertices from first
// to last. Without an error the edges are sorted and have U < V < n.
func (d *Decoder) Decode(edges []Edge, data []byte, first, last, n uint32, columns *column.Decoder) error {
	d.numbers = column.Resize(d.numbers, int(last-first)+1)
	data, err := columns.Numbers(d.numbers, data)
	if err != nil {
		return err
	}
	d.starts = column.Resize(d.starts, len(edges))
	if !markStarts(d.starts, d.numbers, first) {
		return errMalformed
	}
	d.numbers = column.Resize(d.numbers, len(edges))
	if data, err = columns.Numbers(d.numbers, data); err != nil {
		return err
	}
	if len(data) > 0 || !addGapsFast(edges, d.starts, d.numbers, n) {
		return errMalformed
	}
	return nil
}

// markStarts stores U where a row starts and 0 elsewhere. An empty row's mark is
// overwritten by the next. Vertex 0 needs no mark, as its row can only be first.
func markStarts(starts, lengths []uint32, first uint32) (ok bool) {
	clear(starts)
	var at uint64
	for i, length := range lengths {
		if at >= uint64(len(starts)) {
			return false
		}
		starts[at] = first + uint32(i)
		at += uint64(length)
	}
	return at == uint64(len(starts))
}

// addGaps fills the edges that follow previous.
func addGaps(edges []Edge, starts, gaps []uint32, previous Edge, n uint32) (ok bool) {
	starts, gaps = starts[:len(edges)], gaps[:len(edges)]
	u, v := uint64(previous.U), uint64(previous.V)
	for i := range edges {
		if start := uint64(starts[i]); start != 0 {
			u, v = start, start
		}
		v += uint64(gaps[i]) + 1
		if v >= uint64(n) {
			return false
		}
		edges[i] = Edge{U: uint32(u), V: uint32(v)}
	}
	return true
}
