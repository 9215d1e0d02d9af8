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

func addGapsFast(edges []Edge, starts, gaps []uint32, n uint32, directed bool) (ok bool) {
	whole := len(edges) &^ (lanes - 1)
	if !cpu.X86.HasAVX2 || whole == 0 || n == 0 {
		return addGaps(edges, starts, gaps, Edge{}, n, directed)
	}
	mustRise := ^uint32(0)
	if directed {
		mustRise = 0
	}
	return addGapsAVX2(edges[:whole], starts[:whole], gaps[:whole], n-1, mustRise, &rowStartLanes) &&
		addGaps(edges[whole:], starts[whole:], gaps[whole:], edges[whole-1], n, directed)
}

// addGapsAVX2 is addGaps, for one or more whole vectors. mustRise is all ones if
// a row may not start below U.
//
//go:noescape
func addGapsAVX2(edges []Edge, starts, gaps []uint32, highest, mustRise uint32, table *[1 << lanes][lanes]byte) (ok bool)

// extendRowFast is extendRow. As V only rises, the last edge shows whether all are below n.
func extendRowFast(edges []Edge, gaps []uint32, previous Edge, n uint32) (ok bool) {
	whole := len(edges) &^ (lanes - 1)
	if !cpu.X86.HasAVX2 || whole == 0 {
		return extendRow(edges, gaps, previous, n)
	}
	return extendRowAVX2(edges[:whole], gaps[:whole], previous) && edges[whole-1].V < n &&
		extendRow(edges[whole:], gaps[whole:], edges[whole-1], n)
}

//go:noescape
func extendRowAVX2(edges []Edge, gaps []uint32, previous Edge) (ok bool)
