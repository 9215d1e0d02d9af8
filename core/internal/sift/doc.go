// Package sift is what a worker does to a block of edges.
//
// One thread has to take the edges that change a tree in the order of the file:
// the ordered step. It would be the whole cost of a pass if it saw every edge. So
// each sifter here judges a block against state that is frozen for the pass, and
// leaves only what the ordered step needs:
//
//   - an edge with U < V is wanted for the sample, and needs only to be copied;
//   - an edge with U > V is flagged, and the ordered step must look at it.
//
// Whatever else a sifter learns goes into cells that merge in any order, by a
// maximum or by setting a bit. It also reads two things that are not frozen, the
// sample's Sampler and the Sets. Both move one way only, and a sifter drops only
// what the ordered step would then ignore. So neither the number of workers, nor
// how far they run ahead, nor the node that they run on changes the forest.
//
// [First] and [Trunk] sift for the first pass, and [Later] for the others.
package sift

import (
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Sets are what a pass has found to be connected. Which edges join them, the links, must
// not depend on timing, so only the ordered step does. Workers read them as they grow,
// and flag the edges that may still join two.
type Sets = unionfind.Shared

// None stands where there is no vertex or position.
const None = ^uint32(0)

// group is how many edges have their cache misses taken together.
const group = prefetch.Group

// Flagged returns e with its greater end first.
func Flagged(e Edge) Edge { return Edge{U: max(e.U, e.V), V: min(e.U, e.V)} }

// Plain returns e with its lesser end first.
func Plain(e Edge) Edge { return Edge{U: min(e.U, e.V), V: max(e.U, e.V)} }
