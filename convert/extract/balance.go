package extract

import (
	"cmp"
	"container/heap"
	"slices"
)

// Giving each part to the lightest shard, the heaviest part first, leaves no shard
// more than one part above another. But to sort millions of parts would take longer
// than a pass, and the order of the light ones hardly matters. So only the few heavy
// parts are sorted, and the others go in the order of their numbers.

// heavyPerShard is how many of the lightest heavy parts make the mean load of a shard.
const heavyPerShard = 256

// balance stores a shard in shard[p] for each part of any weight. load holds what
// each shard has already, and is added to.
func balance(shard []uint32, load []uint64, weight func(part uint32) uint64) {
	var total uint64
	for p := range shard {
		total += weight(uint32(p))
	}
	light := total/uint64(heavyPerShard*len(load)) + 1
	var heavy []uint32
	for p := range uint32(len(shard)) {
		if weight(p) > light {
			heavy = append(heavy, p)
		}
	}
	slices.SortStableFunc(heavy, func(a, b uint32) int { return cmp.Compare(weight(b), weight(a)) })

	queue := &lightestFirst{load: load}
	for s := range load {
		queue.shards = append(queue.shards, uint32(s))
	}
	heap.Init(queue)
	give := func(p uint32) {
		shard[p] = queue.shards[0]
		load[shard[p]] += weight(p)
		heap.Fix(queue, 0)
	}
	for _, p := range heavy {
		give(p)
	}
	for p := range uint32(len(shard)) {
		if w := weight(p); 0 < w && w <= light {
			give(p)
		}
	}
}

// lightestFirst is a heap of shards that neither grows nor shrinks.
type lightestFirst struct {
	heap.Interface // for Push and Pop, which are never called
	shards         []uint32
	load           []uint64
}

func (h *lightestFirst) Len() int      { return len(h.shards) }
func (h *lightestFirst) Swap(i, j int) { h.shards[i], h.shards[j] = h.shards[j], h.shards[i] }

func (h *lightestFirst) Less(i, j int) bool {
	a, b := h.shards[i], h.shards[j]
	return h.load[a] < h.load[b] || h.load[a] == h.load[b] && a < b
}
