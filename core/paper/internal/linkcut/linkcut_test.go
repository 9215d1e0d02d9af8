package linkcut

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// pathTo lists the ancestors of v from the root down to v.
func pathTo(parent []uint32, v uint32) []uint32 {
	path := []uint32{v}
	for ; parent[v] != v; v = parent[v] {
		path = append(path, parent[v])
	}
	slices.Reverse(path)
	return path
}

func TestAgainstAParentArray(t *testing.T) {
	var f Forest
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 1 + random.Uint32N(80)
		parent, got := make([]uint32, n), make([]uint32, n)
		for v := uint32(1); v < n; v++ {
			parent[v] = random.Uint32N(v)
		}
		f.Reset(parent)
		for step := range 200 {
			u, v := random.Uint32N(n), random.Uint32N(n)
			toU, toV := pathTo(parent, u), pathTo(parent, v)
			shared := 0
			for shared < min(len(toU), len(toV)) && toU[shared] == toV[shared] {
				shared++
			}
			fork := f.Fork(u, v)
			if fork.Vertex != toU[shared-1] || int(fork.Level) != shared-1 || int(f.Len(fork.ToU)) != len(toU)-shared || int(f.Len(fork.ToV)) != len(toV)-shared {
				t.Fatalf("seed %d: %+v for the paths %v and %v", seed, fork, toU, toV)
			}
			branch, path, above := fork.ToV, toV[shared:], u
			if step%2 == 0 {
				branch, path, above = fork.ToU, toU[shared:], v
			}
			if len(path) == 0 {
				continue
			}
			branch = f.Cut(branch)
			advance := f.Top
			for _, want := range path[:random.IntN(len(path)+1)] {
				if v, branch = advance(branch); v != want {
					t.Fatalf("seed %d: met %d on the branch %v, want %d", seed, v, path, want)
				}
				advance = f.Next
			}
			f.HangReversed(branch, above)
			for _, w := range slices.Backward(path) {
				parent[w], above = above, w
			}
			if step%25 == 0 { // not always, for it undoes the pending flips
				if f.Parents(got); !slices.Equal(got, parent) {
					t.Fatalf("seed %d: parents %v, want %v", seed, got, parent)
				}
			}
		}
	}
}
