// Package convert turns the graph files that people have into the one file that
// package scan makes passes over. [Files] does all of it; docs/formats.md lists
// the formats and how each is recognised.
//
// The result is the simple graph: loops are dropped and their vertices kept, and
// repeated edges are merged, as are reversed ones unless it is directed. Graph
// files among the inputs are merged into it without parsing. Vertices are
// numbered from 0 in the order of their ids, and the file keeps the ids. Its
// bytes depend on the graph alone, not on threads, memory or the order of lines.
//
// The input is read once, and sorted externally. Memory does not grow with the
// number of edges. Besides buffers, a vertex takes
//
//	4 bytes           if ids are integers of one space, below 2^32 and not too sparse
//	up to 40 bytes    for other integers
//	up to 37 bytes    and its own, for a label
//
// and 4 more in a directed graph. The ids of a graph file take their own bytes and
// 12 more each, while that file is read.
//
// Sorted edges take about 4 bytes each, or 10 with ids of the last two kinds: in
// memory while they fit, and otherwise in one scratch file.
package convert
