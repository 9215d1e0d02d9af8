package main

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// buildCSRInParallel is buildCSR on so many threads, in half as much memory again.
//
// Putting each neighbour straight in its place misses the cache every time. So
// the threads first deal their shares of the edges into a few hundred buckets of
// consecutive vertices, and then sort one bucket at a time, within the cache.
func buildCSRInParallel(ends []uint32, n uint32, threads int) csr {
	const bucketBits = 9
	shift := uint(min(max(bits.Len32(n)-bucketBits, 0), 16))
	buckets := int(n>>shift) + 1
	share := func(thread int) []uint32 {
		edges := len(ends) / 2
		return ends[edges*thread/threads*2 : edges*(thread+1)/threads*2]
	}
	// next[thread][bucket] is a count, and then where that thread writes.
	next := make([][]int, threads)
	onThreads(threads, func(thread int) {
		counts := make([]int, buckets)
		for _, v := range share(thread) {
			counts[v>>shift]++
		}
		next[thread] = counts
	})
	starts := make([]int, buckets+1)
	for bucket := range buckets {
		at := starts[bucket]
		for _, counts := range next {
			counts[bucket], at = at, at+counts[bucket]
		}
		starts[bucket+1] = at
	}

	g := csr{bigmem.Make[uint64](buckets<<shift + 1), bigmem.Make[uint32](len(ends))}
	owners := bigmem.Make[uint16](len(ends)) // within the bucket
	onThreads(threads, func(thread int) {
		own, cursors, mask := share(thread), next[thread], uint32(1)<<shift-1
		for i, v := range own {
			at := cursors[v>>shift]
			cursors[v>>shift], g.neighbours[at], owners[at] = at+1, own[i^1], uint16(v&mask)
		}
	})
	var claimed atomic.Int64
	onThreads(threads, func(int) {
		var dealt []uint32
		for bucket := int(claimed.Add(1)) - 1; bucket < buckets; bucket = int(claimed.Add(1)) - 1 {
			from, to := starts[bucket], starts[bucket+1]
			dealt = append(dealt[:0], g.neighbours[from:to]...)
			g.sortBucket(g.first[bucket<<shift:][:1<<shift], uint64(from), owners[from:to], dealt)
		}
	})
	g.first = g.first[:n+1]
	return g
}

// sortBucket fills in first, and the neighbours from start on.
func (g csr) sortBucket(first []uint64, start uint64, owners []uint16, neighbours []uint32) {
	for _, owner := range owners {
		first[owner]++
	}
	for i, degree := range first {
		start += degree
		first[i] = start
	}
	for i, owner := range owners {
		first[owner]--
		g.neighbours[first[owner]] = neighbours[i]
	}
}

func onThreads(threads int, work func(thread int)) {
	var all sync.WaitGroup
	for thread := range threads {
		all.Go(func() { work(thread) })
	}
	all.Wait()
}
