package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
)

// Restructurer is the black box of the kLev framework. During a pass it keeps a
// spanning tree T_C of every component, and the edges H_C that it needs to
// repair that tree. A root has level 0, and levels 0 to k-1 are the window.
//
// After each Insert this contract must hold, for the edges given since Start,
// those of the starting forest among them:
//
//   - The forest consists of those edges, and has the roots it started with.
//   - Monotonic fall: no vertex has risen, and one whose path to the root has
//     changed has fallen.
//   - The invariant I_T: the ends of a cross edge fork below the window.
//   - They also fork at a vertex that has fallen since Start, which is what lets
//     KLevEager make the unmoved vertices final.
//   - At most k·n edges are stored.
//
// Any procedure with monotonic fall meets it by keeping the edges with an end in
// the window (the invariant I_H), and making T_C a DFS tree of those, T_C and the
// new edge. papertest.CheckRestructurer tests an implementation.
type Restructurer interface {
	// Start begins a pass with the given forest, where a root is its own parent,
	// and no other edge. The graph has at most maxEdges distinct edges. Start
	// neither keeps nor changes parent.
	Start(parent []uint32, k uint32, maxEdges uint64)
	// Insert takes an edge between two vertices of one tree, perhaps not for the
	// first time. After an error, such as that of ctx, only Start is called.
	Insert(ctx context.Context, e core.Edge) error
	// ForkLevel returns the level of the lowest common ancestor of two vertices
	// of one tree.
	ForkLevel(u, v uint32) uint32
	// Stored returns the number of edges held besides the forest.
	Stored() uint64
	// Parents writes the current forest to parent.
	Parents(parent []uint32)
}
