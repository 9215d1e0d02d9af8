package main

import "github.com/sdfs-big/sdfs-big/internal/bigmem"

// buildDirectedCSR takes the tail and the head of each arc in turn.
func buildDirectedCSR(ends []uint32, n uint32) csr {
	first, heads := bigmem.Make[uint64](int(n)+2), bigmem.Make[uint32](len(ends)/2)
	for i := 0; i < len(ends); i += 2 {
		first[int(ends[i])+2]++
	}
	for v := range int(n) {
		first[v+2] += first[v+1]
	}
	for i := 1; i < len(ends); i += 2 {
		next := &first[int(ends[i-1])+1]
		heads[*next] = ends[i]
		*next++
	}
	return csr{first[:n+1], heads}
}

// strongComponents counts them by Tarjan's algorithm, with one number per vertex: 0 before
// its visit, then the lowest index that it reaches, and at last complete.
func (g csr) strongComponents() (count int) {
	const complete = ^uint32(0)
	type frame struct{ vertex, index, done uint32 }
	n := len(g.first) - 1
	low, frames, open := bigmem.Make[uint32](n), bigmem.Records[frame](n)[:0], bigmem.Make[uint32](n)[:0]
	enter := func(v uint32) {
		open = append(open, v)
		low[v] = uint32(len(open))
		frames = append(frames, frame{v, low[v], 0})
	}
	for root := range uint32(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(frames) > 0 {
			f := &frames[len(frames)-1]
			heads, lowest, i := g.neighbours[g.first[f.vertex]:g.first[f.vertex+1]], low[f.vertex], int(f.done)
			for ; i < len(heads) && low[heads[i]] != 0; i++ {
				lowest = min(lowest, low[heads[i]])
			}
			if low[f.vertex], f.done = lowest, uint32(i); i < len(heads) {
				enter(heads[i])
				continue
			}
			if frames = frames[:len(frames)-1]; lowest == f.index {
				for _, member := range open[lowest-1:] {
					low[member] = complete
				}
				open = open[:lowest-1]
				count++
			}
		}
	}
	return count
}
