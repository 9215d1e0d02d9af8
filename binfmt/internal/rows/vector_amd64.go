//go:build !purego

package rows

import "golang.org/x/sys/cpu"

const lanes = 8

// rowStartLanes gives each lane the nearest lane at or before it that starts a
// row, or else lane 0. Its index has a bit set for each lane that starts none.
var rowStartLanes = func() (table [1 << lanes][lanes]byte) {
	for inside := range table {
		start := byte(0)
		for lane := range byte(lanes) {
			if inside>>lane&1 == 0 {
				start = lane
			}
			table[inside][lane] = start
		}
	}
	return table
}()

func addGapsFast(edges []Edge, starts, gaps []uint32, n uint32) (ok bool) {
	whole := len(edges) &^ (lanes - 1)
	if !cpu.X86.HasAVX2 || whole == 0 || n == 0 {
		return addGaps(edges, starts, gaps, Edge{}, n)
	}
	return addGapsAVX2(edges[:whole], starts[:whole], gaps[:whole], n-1, &rowStartLanes) &&
		addGaps(edges[whole:], starts[whole:], gaps[whole:], edges[whole-1], n)
}

// addGapsAVX2 is addGaps, for one or more whole vectors.
//
//go:noescape
func addGapsAVX2(edges []Edge, starts, gaps []uint32, highest uint32, table *[1 << lanes][lanes]byte) (ok bool)
