package sift

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// FuzzTwins holds the assembly to the plain Go.
func FuzzTwins(f *testing.F) {
	for seed := range uint64(300) {
		f.Add(seed, uint16(seed*seed*7), uint16(seed))
	}
	f.Fuzz(func(t *testing.T, seed uint64, vertices, count uint16) {
		r, n := rand.New(rand.NewPCG(seed, 1)), uint32(vertices)+1
		numbers, edges := NewTwoBits(n), make([]Edge, count%(group+1))
		for v := range n {
			numbers.Set(v, r.Uint32N(4))
		}
		for i := range edges {
			edges[i] = Edge{U: r.Uint32N(n), V: r.Uint32N(n)}
			if i > 0 && seed%3 != 0 {
				edges[i].U = min(n-1, edges[i-1].U+r.Uint32N(uint32(seed%40)+1))
			}
		}
		var got, want [2]output
		toFirst, toSecond := r.Uint32N(1<<16), r.Uint32N(1<<16)
		firsts, seconds := split(edges, numbers, toFirst, toSecond, &got[0], &got[1])
		wantFirsts, wantSeconds := splitPlain(edges, numbers, toFirst, toSecond, &want[0], &want[1], 0, 0)
		if !slices.Equal(got[0][:firsts], want[0][:wantFirsts]) || !slices.Equal(got[1][:seconds], want[1][:wantSeconds]) {
			t.Errorf("split gives %d and %d edges, want %d and %d, or others", firsts, seconds, wantFirsts, wantSeconds)
		}
		limits, salt, leastU := [4]uint32{hashes, r.Uint32N(hashes), r.Uint32N(hashes), 0}, r.Uint32(), r.Uint32N(4)
		kept, wantKept := keepByHash(edges, numbers, salt, leastU, &limits, &got[0]), keepByHashPlain(edges, numbers, salt, leastU, &limits, &want[0], 0)
		if !slices.Equal(got[0][:kept], want[0][:wantKept]) {
			t.Errorf("keepByHash gives %d edges, want %d, or others", kept, wantKept)
		}
	})
}

func BenchmarkSplit(b *testing.B) {
	const n = 1 << 21
	r, numbers, edges := rand.New(rand.NewPCG(1, 1)), NewTwoBits(n), make([]Edge, 1<<15)
	for v := range uint32(n) {
		numbers.Set(v, 1+r.Uint32N(2))
	}
	for i := range edges {
		edges[i] = Edge{U: uint32(i / 30), V: r.Uint32N(n)}
	}
	var first, second output
	for name, run := range map[string]func([]Edge){
		"fast":  func(edges []Edge) { split(edges, numbers, passing, anchoring, &first, &second) },
		"plain": func(edges []Edge) { splitPlain(edges, numbers, passing, anchoring, &first, &second, 0, 0) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for some := range slices.Chunk(edges, group) {
					run(some)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(edges)), "ns/edge")
		})
	}
}
