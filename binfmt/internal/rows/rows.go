// Package rows codes a block of sorted edges.
package rows

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

// Edge is an undirected edge with U < V.
type Edge = struct{ U, V uint32 }

var errMalformed = errors.New("malformed rows of edges")

// Append encodes edges.
func Append(dst []byte, edges []Edge, c *column.Encoder, scratch []uint32) ([]byte, []uint32) {
	m := len(edges)
	scratch = slices.Grow(scratch[:0], 3*m)[:3*m]
	skips, lengths, gaps := scratch[:0:m], scratch[m:m:2*m], scratch[2*m:]
	u, v := edges[0].U-1, uint32(0)
	for i, e := range edges {
		if e.U != u {
			skips, lengths = append(skips, e.U-u-1), append(lengths, 1<<32-1)
			u, v = e.U, e.U
		}
		lengths[len(lengths)-1]++
		gaps[i], v = e.V-v-1, e.V
	}
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(skips)))
	return c.AppendNumbers(c.AppendNumbers(c.AppendNumbers(dst, skips), lengths), gaps), scratch
}

// Decoder holds the buffers for decoding.
type Decoder struct {
	column  column.Decoder
	scratch []uint32
}

// Decode fills edges.
func (d *Decoder) Decode(edges []Edge, data []byte, first, n uint32) (err error) {
	m := len(edges)
	if len(data) < 4 || binary.LittleEndian.Uint32(data) > uint32(m) {
		return errMalformed
	}
	count := int(binary.LittleEndian.Uint32(data))
	data = data[4:]
	d.scratch = slices.Grow(d.scratch[:0], 3*m)[:3*m]
	skips, lengths, gaps := d.scratch[:count], d.scratch[count:2*count], d.scratch[2*count:2*count+m]
	for _, values := range [][]uint32{skips, lengths, gaps} {
		if data, err = d.column.Numbers(values, data); err != nil {
			return err
		}
	}
	u, at := uint64(first)-1, 0
	for r, skip := range skips {
		u += uint64(skip) + 1
		end := at + int(lengths[r]) + 1
		if end > m {
			return errMalformed
		}
		v := u
		for ; at < end; at++ {
			v += uint64(gaps[at]) + 1
			edges[at] = Edge{U: uint32(u), V: uint32(v)}
		}
		if v >= uint64(n) {
			return errMalformed
		}
	}
	if at != m || len(data) > 0 {
		return errMalformed
	}
	return nil
}
