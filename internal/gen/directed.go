package gen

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
