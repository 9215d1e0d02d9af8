// Package prefetch starts many cache misses at once.
//
// Most of a search's time goes to arrays that are read at random and are larger
// than the cache. A plain read holds up the instructions behind it, so only a few
// dozen overlap. A prefetch does not, and a loop of them brings in cells about twice
// as fast. So the loops that run once an edge work in groups, and fetch each group's
// cells first. Prefetching never changes a result, and an index may be out of range.
// It saves a third of a search of gnm.
package prefetch

import "unsafe"

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Group is a good number of cells to fetch together.
const Group = 256

// Array is where an array lies, and how wide its cells are.
type Array struct {
	start       unsafe.Pointer
	bytes, bits uintptr
}

// Of describes an array.
func Of[T any](array []T) Array {
	var cell T
	return Packed(array, 8*unsafe.Sizeof(cell))
}

// Packed describes an array that has cells of so many bits packed into its words.
func Packed[T any](words []T, bits uintptr) Array {
	var word T
	return Array{unsafe.Pointer(unsafe.SliceData(words)), uintptr(len(words)) * unsafe.Sizeof(word), bits}
}

// cachedBytes is the size up to which an array stays in a core's own cache.
const cachedBytes = 1 << 20

// At fetches the cell of each index.
func (a Array) At(indexes []uint32) {
	if a.bytes > cachedBytes && len(indexes) > 0 {
		cells(a.start, a.bytes, a.bits, &indexes[0], 4, len(indexes))
	}
}

// AtU fetches the cell of each edge's U.
func (a Array) AtU(edges []Edge) {
	if a.bytes > cachedBytes && len(edges) > 0 {
		cells(a.start, a.bytes, a.bits, &edges[0].U, 8, len(edges))
	}
}

// AtV fetches the cell of each edge's V.
func (a Array) AtV(edges []Edge) {
	if a.bytes > cachedBytes && len(edges) > 0 {
		cells(a.start, a.bytes, a.bits, &edges[0].V, 8, len(edges))
	}
}

// AtEnds fetches the cells of both ends of each edge.
func (a Array) AtEnds(edges []Edge) {
	if a.bytes > cachedBytes && len(edges) > 0 {
		cells(a.start, a.bytes, a.bits, &edges[0].U, 4, 2*len(edges))
	}
}

// ClaimV takes the cell of each edge's V away from the other cores' caches. An atomic
// write would wait for that, one cell at a time.
func (a Array) ClaimV(edges []Edge) {
	if len(edges) > 0 {
		cellsToWrite(a.start, a.bytes, a.bits, &edges[0].V, 8, len(edges))
	}
}

// Around fetches the five cache lines round a cell.
func (a Array) Around(index int) { around(a.start, a.bytes, uintptr(index)*a.bits/8) }
