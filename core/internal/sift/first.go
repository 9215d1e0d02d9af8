package sift

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The first pass needs a sample and a spanning forest. Judging an edge takes the
// weight and the set of its far end, which are two cache misses. But most graphs
// soon have one giant set, and most of a vertex's edges are unwanted whatever the
// far end weighs. So two bits a vertex say who is in that set, and about how heavy, and
// a first stage drops those edges. That saves a sixth of a search of teams or gnm.

// First sifts for the first pass.
type First struct {
	// Weight is by vertex, and frozen.
	Weight []Weight
	// Sets is joined by the ordered step, and only read here.
	Sets Sets
	// Dirty takes the lesser end of each edge that is dropped, but not by dropInGiant. So
	// where there may be a Giant, the degrees must tell who else has lost an edge.
	Dirty bitset.Set
	// Giant may be nil. It has 0 until a vertex is known to be in the giant set, and
	// then a class such that the vertex weighs at least Floor[class].
	Giant TwoBits
	Floor [4]Weight
}

// Sift takes edges with U < V.
func (f *First) Sift(batch []Edge, sampler *Sampler) []Edge {
	if f.Giant != nil {
		batch = f.dropInGiant(batch, sampler)
	}
	local := new(unionfind.Recent)
	kept := 0
	for edges := range slices.Chunk(batch, group) {
		kept += f.judge(batch[kept:], edges, sampler, local)
	}
	return batch[:kept]
}

// dropInGiant drops edges within the giant set that are unwanted at the least weights that
// their ends can have.
func (f *First) dropInGiant(batch []Edge, sampler *Sampler) []Edge {
	limits := [4]uint32{hashes}
	for class := 1; class < len(limits); class++ {
		limits[class] = sampler.limit[f.Floor[class]]
	}
	var passed output
	kept := 0
	for rest := batch; len(rest) > 0; {
		edges, leastU := rest[:min(len(rest), group)], uint32(0)
		if u := edges[0].U; f.Giant.Of(u) == 0 && edges[min(len(edges)-1, longRow)].U == u {
			// U may be new. But once an edge from it to the giant set is kept, it is as good as in.
			edges = edges[:sort.Search(len(edges), func(i int) bool { return edges[i].U > u })]
			joins := slices.IndexFunc(edges, func(e Edge) bool { return f.Giant.Of(e.V) != 0 }) + 1
			kept += copy(batch[kept:], edges[:joins])
			edges, rest, leastU = edges[joins:], rest[joins:], f.ClassOf(f.Weight[u])
		} else if last := edges[len(edges)-1].U; last != u && f.Giant.Of(last) == 0 {
			// That row may be a long one, which must start a group.
			edges = edges[:sort.Search(len(edges), func(i int) bool { return edges[i].U == last })]
		}
		if rest = rest[len(edges):]; len(edges) > 0 {
			f.Giant.fetch(edges)
			kept += copy(batch[kept:], passed[:keepByHash(edges, f.Giant, sampler.salt, leastU, &limits, &passed)])
		}
	}
	return batch[:kept]
}

// longRow is how many edges a row must have for it to be taken alone, which saves
// an eighth of a search of git-objects.
const longRow = 24

// ClassOf returns the class of a vertex in the giant set.
func (f *First) ClassOf(w Weight) uint32 {
	return uint32(1 + crew.Bit(w >= f.Floor[2]) + crew.Bit(w >= f.Floor[3]))
}

// judge copies the wanted and the flagged of at most group edges.
func (f *First) judge(kept, edges []Edge, sampler *Sampler, local *unionfind.Recent) (count int) {
	sets, weight := f.Sets, f.Weight
	if scattered(edges) {
		prefetch.Of(sets).AtV(edges)
		prefetch.Of(weight).AtV(edges)
	}
	for i := 0; i < len(edges); {
		u := edges[i].U
		key, own, lost := rowKey(u, sampler.salt), weight[u], 0
		known := sets.Find(u) // a member of U's set, or of one that a flagged edge will join to it
		rep := local.Find(known)
		for ; i < len(edges) && edges[i].U == u; i++ {
			e := edges[i]
			if next := atomic.LoadUint32(&sets[e.V]); next != known {
				if next != e.V {
					known, next = next, sets.Find(e.V)
				}
				if far := local.Find(next); far != rep && local.Union(rep, far) {
					rep, kept[count] = min(rep, far), Edge{U: e.V, V: u}
					count++
					continue
				}
			}
			wanted := crew.Bit(hash(key, e.V) < sampler.limitOf(own, weight[e.V]))
			kept[count] = e
			count, lost = count+wanted, lost+1-wanted
		}
		if lost > 0 {
			f.Dirty.AddShared(u)
		}
	}
	return count
}
