// Package gen makes graphs from a seed: large ones as streams of sorted edges,
// in at most O(n) memory, and small ones in memory for tests. Both kinds are
// edge sources for package core, which this package does not import so that
// core's own tests can use it.
package gen

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
)

// Edge is an undirected edge between two vertices numbered from 0.
type Edge = struct{ U, V uint32 }

const (
	maxVertices = 1<<32 - 2
	batchEdges  = 1 << 13
)

// ErrParameters is wrapped by the error for a graph that cannot exist.
var ErrParameters = errors.New("impossible graph")

// Stream is a graph that is generated anew, and the same, on each scan. Its
// edges are distinct, are sorted, and have U < V unless its name says Directed.
type Stream struct {
	n    uint32
	rows func(out *emitter)
	err  error
}

// newStream fails for a size that is negative or too large.
func newStream(n int64, rows func(out *emitter)) Stream {
	if n < 0 || n > maxVertices {
		return impossible("the number of vertices must be from 0 to %d", int64(maxVertices))
	}
	return Stream{n: uint32(n), rows: rows}
}

func impossible(format string, args ...any) Stream {
	return Stream{err: fmt.Errorf("%w: %s", ErrParameters, fmt.Sprintf(format, args...))}
}

// Err reports parameters that describe no graph. Scan returns the same error.
func (s Stream) Err() error { return s.err }

// Vertices returns n.
func (s Stream) Vertices() uint32 { return s.n }

// Scan calls visit with every edge, in batches.
func (s Stream) Scan(ctx context.Context, visit func(batch []Edge) error) error {
	if s.err != nil {
		return s.err
	}
	out := &emitter{visit: func(batch []Edge) error {
		if err := ctx.Err(); err != nil || len(batch) == 0 {
			return err
		}
		return visit(batch)
	}}
	s.rows(out)
	out.flush()
	return out.err
}

// Collect returns the graph in memory. It panics if the parameters were
// impossible, so it suits tests.
func (s Stream) Collect(name string) Graph {
	g := Graph{Name: name, N: s.n}
	err := s.Scan(context.Background(), func(batch []Edge) error {
		g.Edges = append(g.Edges, batch...)
		return nil
	})
	if err != nil {
		panic(err)
	}
	return g
}

// emitter gathers edges into batches. After an error it drops them, and the
// generator stops at its next look at ok.
type emitter struct {
	visit func([]Edge) error
	batch []Edge
	err   error
}

func (e *emitter) ok() bool { return e.err == nil }

func (e *emitter) add(u, v uint32) {
	e.batch = append(e.batch, Edge{U: u, V: v})
	if len(e.batch) == batchEdges {
		e.flush()
	}
}

// addRange joins u to the vertices from `from` up to, not including, `to`.
func (e *emitter) addRange(u, from, to uint32) {
	for v := from; v < to && e.ok(); v++ {
		e.add(u, v)
	}
}

func (e *emitter) flush() {
	if e.ok() {
		e.err = e.visit(e.batch)
	}
	e.batch = e.batch[:0]
}

// splitMix is the SplitMix64 generator, which unlike rand.PCG inlines.
type splitMix uint64

func (s *splitMix) Uint64() uint64 {
	*s += 0x9E3779B97F4A7C15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

func hash(seed, x uint64) uint64 {
	s := splitMix(seed)
	s = splitMix(s.Uint64() ^ x)
	return s.Uint64()
}

func newRand(seed uint64) *rand.Rand {
	s := splitMix(hash(seed, 0))
	return rand.New(&s)
}
