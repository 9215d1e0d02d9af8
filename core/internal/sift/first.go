package sift

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The first pass needs a sample and a spanning forest. Judging an edge takes the
// weight and the set of its far end, which are two cache misses. But most graphs
// soon have one giant set, and most of a vertex's edges are unwanted whatever the
// far end weighs. So a sieve of two bits a vertex goes first, and drops those.

// First sifts for the first pass.
type First struct {
	// Weight is by vertex, and frozen.
	Weight []Weight
	// Sets is joined by the ordered step, and only read here.
	Sets Sets
	// Dirty takes the lesser end of each edge that is dropped.
	Dirty bitset.Set
	// Class is the sieve, or nil. It is 0 until a vertex is known to be in the giant
	// set, and then such that the vertex weighs at least Floor[class].
	Class TwoBits
	Floor [4]Weight
}

// Sift takes edges with U < V.
func (f *First) Sift(batch []Edge, rule *Rule) []Edge {
	if f.Class != nil {
		batch = f.sieve(batch, rule)
	}
	promised := borrowPromises(len(batch))
	defer promised.giveBack()
	kept := 0
	for edges := range slices.Chunk(batch, group) {
		kept += f.judge(batch[kept:], edges, rule, promised)
	}
	return batch[:kept]
}

func (f *First) sieve(batch []Edge, rule *Rule) []Edge {
	kept, fetched := 0, 0
	inGiant := None // the last U that is in the giant set, or has an edge to it that was kept
	for i := 0; i < len(batch); {
		if i >= fetched {
			fetched = min(len(batch), i+group)
			f.Class.fetch(batch[i:fetched])
		}
		e := batch[i]
		if e.U != inGiant && f.Class.Of(e.U) == 0 {
			if f.Class.Of(e.V) != 0 {
				inGiant = e.U
			}
			batch[kept] = e
			kept, i = kept+1, i+1
			continue
		}
		w := f.Weight[e.U]
		limits := [4]uint32{hashes, rule.limitOf(w, f.Floor[1]), rule.limitOf(w, f.Floor[2]), rule.limitOf(w, f.Floor[3])}
		read, count := sieveRow(batch[kept:], batch[i:fetched], rule.rowKey(e.U), &limits, f.Class)
		if count < read {
			f.Dirty.AddShared(e.U)
		}
		kept, i = kept+count, i+read
	}
	return batch[:kept]
}

// sieveRow copies, of the leading edges that share their U, those that the class
// of V cannot rule out.
func sieveRow(kept, edges []Edge, key uint32, limits *[4]uint32, class TwoBits) (read, count int) {
	u := edges[0].U
	for i, e := range edges {
		if e.U != u {
			return i, count
		}
		kept[count] = e
		count += crew.Bit(hash(key, e.V) < limits[class.Of(e.V)])
	}
	return len(edges), count
}

// judge copies the wanted and the flagged of at most group edges.
func (f *First) judge(kept, edges []Edge, rule *Rule, promised *promises) (count int) {
	sets, weight := f.Sets, f.Weight
	if scattered(edges) {
		prefetch.Of(sets).AtV(edges)
		prefetch.Of(weight).AtV(edges)
	}
	for i := 0; i < len(edges); {
		u := edges[i].U
		key, own, lost := rule.rowKey(u), weight[u], 0
		known := sets.Find(u) // a member of U's set, or of one that a flagged edge will join to it
		leader := promised.find(known)
		for ; i < len(edges) && edges[i].U == u; i++ {
			e := edges[i]
			if next := atomic.LoadUint32(&sets[e.V]); next != known {
				if next != e.V {
					known, next = next, sets.Find(e.V)
				}
				if far := promised.find(next); promised.join(leader, far) {
					leader, kept[count] = min(leader, far), Edge{U: e.V, V: u}
					count++
					continue
				}
			}
			wanted := crew.Bit(hash(key, e.V) < rule.limitOf(own, weight[e.V]))
			kept[count] = e
			count, lost = count+wanted, lost+1-wanted
		}
		if lost > 0 {
			f.Dirty.AddShared(u)
		}
	}
	return count
}
