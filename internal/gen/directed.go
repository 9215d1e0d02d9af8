package gen

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The edges of any Stream can be read as arcs, each from its lower end to its higher,
// which gives an acyclic graph. The streams here have arcs both ways.

// DirectedRMAT is RMAT with each draw kept as an arc.
func DirectedRMAT(scale, edgeFactor int64, seed uint64) Stream {
	return rmat(scale, edgeFactor, seed, true)
}

// DirectedGNM is a random graph with n vertices and exactly m arcs.
func DirectedGNM(n, m int64, seed uint64) Stream { return gnm(n, m, seed, true) }

// DirectedCycle leads from each of n vertices to the next, and from the last to the first.
func DirectedCycle(n int64) Stream {
	path := Path(n)
	return newStream(n, func(out *emitter) {
		if path.rows(out); n > 1 {
			out.add(uint32(n-1), 0)
		}
	})
}

// inOrder is a directed graph of n things in their natural order. heads appends to row what
// the thing u leads to, in any order. With shuffle the ids are in another order, which needs
// 8 bytes per vertex.
func inOrder(n int64, seed uint64, shuffle bool, heads func(row []uint32, u int, r *rand.Rand) []uint32) Stream {
	return newStream(n, func(out *emitter) {
		var idOf, thingOf, row []uint32
		if shuffle {
			idOf, thingOf = permutation(newRand(seed), int(n))
		}
		var state splitMix
		r := rand.New(&state)
		for id := uint32(0); int64(id) < n && out.ok(); id++ {
			u := id
			if shuffle {
				u = thingOf[id]
			}
			state = splitMix(hash(seed, uint64(u))) // so that shuffling changes only the ids
			row = heads(row[:0], int(u), r)
			for i := 0; shuffle && i < len(row); i++ {
				row[i] = idOf[row[i]]
			}
			slices.Sort(row)
			for _, head := range slices.Compact(row) {
				out.add(id, head)
			}
		}
	})
}

// DirectedCitations imitates n papers in 100 fields. Each cites up to 49 others, mostly recent
// ones of its own field. A rare citation leads forward in time, and may close a cycle.
func DirectedCitations(n int64, seed uint64, shuffle bool) Stream {
	const fields, forwardOneIn = 100, 100_000
	return inOrder(n, seed, shuffle, func(row []uint32, u int, r *rand.Rand) []uint32 {
		for range 10 + r.IntN(40) {
			x := r.Float64()
			cited := u - fields*(1+int(x*x*float64(u/fields/20)))
			if r.IntN(forwardOneIn) == 0 {
				cited = u + fields*(1+r.IntN(4))
			} else if r.IntN(4) == 0 {
				cited = int(float64(u)*(1-math.Sqrt(x))) - 1
			}
			if cited >= 0 && int64(cited) < n {
				row = append(row, uint32(cited))
			}
		}
		return row
	})
}

// DirectedTasks is the acyclic graph of a simulation on a periodic grid of up to 20³ cells:
// each task needs the 27 round its own cell in the step before.
func DirectedTasks(n int64, seed uint64, shuffle bool) Stream {
	side := min(20, max(3, int(math.Cbrt(float64(n)/2))))
	step := side * side * side
	return inOrder(n, seed, shuffle, func(row []uint32, u int, _ *rand.Rand) []uint32 {
		for neighbour := 0; neighbour < 27 && u >= step; neighbour++ {
			needed := (u/step - 1) * step
			for stride, offsets := 1, neighbour; stride < step; stride, offsets = stride*side, offsets/3 {
				needed += (u/stride + offsets%3 + side - 1) % side * stride
			}
			row = append(row, uint32(needed))
		}
		return row
	})
}

// DirectedRollbacks is a chain of n states, each of which also leads back to the 16 before it.
func DirectedRollbacks(n int64, seed uint64, shuffle bool) Stream {
	return inOrder(n, seed, shuffle, func(row []uint32, u int, _ *rand.Rand) []uint32 {
		for v := max(u-16, 0); v <= u+1 && int64(v) < n; v++ {
			if v != u {
				row = append(row, uint32(v))
			}
		}
		return row
	})
}

// DirectedCopies grows a real graph of n vertices and keeps its locality. One arc in 500 leads
// to its head in a random copy. The arcs must be sorted and distinct, and none a loop.
func DirectedCopies(n uint32, arcs []Edge, copies int64, seed uint64) Stream {
	return inOrder(int64(n)*copies, seed, false, func(row []uint32, u int, r *rand.Rand) []uint32 {
		tail := uint32(u) % n
		first, _ := slices.BinarySearchFunc(arcs, tail, func(a Edge, tail uint32) int { return cmp.Compare(a.U, tail) })
		for i := first; i < len(arcs) && arcs[i].U == tail; i++ {
			start := uint32(u) - tail
			if r.IntN(500) == 0 {
				start = n * r.Uint32N(uint32(copies))
			}
			row = append(row, start+arcs[i].V)
		}
		return row
	})
}
