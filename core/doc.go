// Package core finds a depth-first forest of an undirected graph whose edges
// need not fit in memory, in a few sequential passes over them.
//
// [Search] reads a [Source] and returns a [Forest]. A source is a graph file
// opened by package scan, a slice wrapped by [FromEdges], or any type of yours
// that can repeat its edges. [Options] set the space, the root, progress
// reports and checkpoints, and [Memory] gives the peak bytes beforehand.
//
// The algorithm is kLev, from Khan and Mehta, "Depth First Search in the
// Semi-streaming Model" (arXiv 1901.03689). It stores k edges per vertex, in at
// most 8k + 28 bytes per vertex, and makes at most 1 + ceil(levels/k) passes.
// It repairs the tree exactly only in the top k levels; what must move below
// them is regrown between passes from a sample of the edges. That is why one
// to four passes are usual.
//
// The packages below this one check a forest (verify), find bridges and
// articulation points from it (analysis), and hold the paper's other
// algorithms (paper).
package core
