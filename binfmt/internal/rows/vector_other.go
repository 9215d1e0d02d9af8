//go:build !amd64 || purego

package rows

func addGapsFast(edges []Edge, starts, gaps []uint32, n uint32, directed bool) (ok bool) {
	return addGaps(edges, starts, gaps, Edge{}, n, directed)
}

func extendRowFast(edges []Edge, gaps []uint32, previous Edge, n uint32) (ok bool) {
	return extendRow(edges, gaps, previous, n)
}
