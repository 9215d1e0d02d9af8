//go:build !amd64 || purego

package rows

func addGapsFast(edges []Edge, starts, gaps []uint32, n uint32, directed bool) (ok bool) {
	return addGaps(edges, starts, gaps, Edge{}, n, directed)
}
