package extract

import (
	"context"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

// MaxShards is the most shards that Deal makes.
const MaxShards = 1 << 16

// Shards is whole parts, shared out among graphs of about equally many edges.
type Shards struct {
	// These are indexed by part: its shard, its numbers of vertices and of edges, and
	// its lowest vertex. A number that no vertex has is a part of Size 0.
	Shard, Size []uint32
	Edges       []uint64
	First       []uint32

	source          *scan.Graph
	opt             Options
	members         [][]uint32 // the vertices of each shard, ascending
	edges, parallel *bins      // parallel is nil without a record of parallel edges
}

// DealMemory is SubgraphMemory for Deal, and for writing one shard at a time.
func DealMemory(src *scan.Graph, shards int, opt Options) uint64 {
	// The 4 bytes of each vertex's new number are given back before a shard is written.
	const perVertex, perShard = 24, 8*heavyPerShard + 256
	return perVertex*uint64(src.Vertices()) + perShard*uint64(shards) + binsMemory(src.Edges(), shards) + writeMemory(src, opt)
}

// Deal shares the parts out among so many shards. It makes two passes, and keeps the
// edges within the parts in a scratch file, at 8 bytes each, until Close is called.
// A shard is empty if there are fewer parts than shards.
func Deal(ctx context.Context, src *scan.Graph, part []uint32, shards int, opt Options) (*Shards, error) {
	if shards < 1 || shards > MaxShards {
		return nil, fmt.Errorf("%d shards; there can be 1 to %d", shards, MaxShards)
	}
	s := &Shards{source: src, opt: opt}
	if err := s.measure(ctx, part); err != nil {
		return nil, err
	}
	edges, vertices := s.assign(shards)
	members, number := enrol(part, vertices, func(p uint32) uint32 { return s.Shard[p] })
	s.members = members
	defer bigmem.Release(number)
	dealing := pass{source: src, opt: opt, step: "dealing", part: part, filter: func(batch []core.Edge) []core.Edge {
		batch = within(batch, part)
		for i, e := range batch {
			batch[i].V = number[e.V] // U still has to tell its shard
		}
		return batch
	}}
	place := func(u uint32) (shard, renumbered uint32) { return s.Shard[part[u]], number[u] }
	var err error
	if s.edges, err = fillBins(ctx, dealing.scanEdges, edges, place, opt); err != nil {
		return nil, err
	}
	if marks := dealing.parallel(); marks != nil {
		if s.parallel, err = fillBins(ctx, marks, edges, place, opt); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// measure finds each part's Size, First and Edges.
func (s *Shards) measure(ctx context.Context, part []uint32) (err error) {
	if s.Size, err = sizes(part, s.source.Vertices()); err != nil {
		return err
	}
	s.First, s.Edges = bigmem.Make[uint32](len(s.Size)), bigmem.Make[uint64](len(s.Size))
	for v, p := range slices.Backward(part) {
		if p != None {
			s.First[p] = uint32(v)
		}
	}
	inside := func(batch []core.Edge) []core.Edge { return within(batch, part) }
	counting := pass{source: s.source, opt: s.opt, step: "counting", part: part, filter: inside}
	return counting.scanEdges(ctx, func(batch []core.Edge) error {
		for _, e := range batch {
			s.Edges[part[e.U]]++
		}
		return nil
	})
}

// assign fills Shard, and returns the edges and the vertices of each shard. The parts
// with edges even out the edges, and then those without even out the vertices.
func (s *Shards) assign(shards int) (edges, vertices []uint64) {
	s.Shard = bigmem.Make[uint32](len(s.Size))
	edges, vertices = make([]uint64, shards), make([]uint64, shards)
	balance(s.Shard, edges, func(p uint32) uint64 { return s.Edges[p] })
	for p, size := range s.Size {
		if s.Edges[p] > 0 {
			vertices[s.Shard[p]] += uint64(size)
		}
	}
	balance(s.Shard, vertices, func(p uint32) uint64 {
		if s.Edges[p] > 0 {
			return 0
		}
		return uint64(s.Size[p])
	})
	return edges, vertices
}

// Graph returns a shard, counted from 0. Reading it takes no pass over the source.
func (s *Shards) Graph(shard int) *Graph {
	g := &Graph{Origin: s.members[shard], source: s.source, opt: s.opt, vertices: uint32(len(s.members[shard]))}
	g.edges = s.edges.reader(shard, s.opt)
	if s.parallel != nil {
		g.parallel = s.parallel.reader(shard, Options{})
	}
	return g
}

// Close removes the scratch files.
func (s *Shards) Close() {
	s.edges.close()
	s.parallel.close()
}
