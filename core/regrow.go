package core

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// regrow gives every blob a tree by a DFS over its known edges, and lists the
// trees' vertices in order after the final ones. A tree without a dirty vertex
// saw all its edges, and is final.
func (s *search) regrow(ctx context.Context, edges []Edge) error {
	if needsWideOffsets(uint64(len(edges))) {
		first := bigmem.Make[uint64](int(s.n) + 1)
		defer bigmem.Release(first)
		return regrowWith(ctx, s, buildAdjacency(edges, first, s.level))
	}
	return regrowWith(ctx, s, buildAdjacency(edges, s.slab.cells[:s.n+1], s.level))
}

func regrowWith[O offset](ctx context.Context, s *search, graph adjacency[O]) error {
	complete := s.slab.holds || weighLosses(s, graph)
	g := grower[O]{adjacency: graph, parent: s.parent, stack: s.level, visited: newBitset(s.n), order: s.order[:s.finals]}
	if s.passes.Count == 1 {
		g.growFrom(ctx, s.opt.Root, s.opt.Root)
		for v := range s.n {
			if !g.visited.has(v) {
				g.growFrom(ctx, v, v)
			}
		}
	} else {
		for v, state := range s.status {
			if state&blobRoot != 0 {
				g.growFrom(ctx, uint32(v), s.parent[v])
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if len(g.order) != int(s.n) {
		return errSourceChanged
	}
	if complete {
		s.finals = s.n
		if s.passes.Count == 1 {
			s.measureDepths()
		}
	}
	return nil
}

// weighLosses replaces each sampled degree by an estimate of the edges that the
// vertex lost, which is 0 only if it lost none, and reports that none were lost.
func weighLosses[O offset](s *search, graph adjacency[O]) (complete bool) {
	_, knownDegrees := s.src.(BlockSource)
	knownDegrees = knownDegrees && s.passes.Count == 1
	weight, losers := s.sample.degree, 0
	for v, state := range s.status {
		kept := int64(graph.first[v+1] - graph.first[v])
		var lost int64
		if knownDegrees {
			lost = max(0, int64(s.order[v])-kept)
		} else if state&dirty != 0 {
			lost = max(1, int64(weight[v])-kept)
		}
		weight[v] = uint16(min(lost, math.MaxUint16))
		losers += bit(lost != 0)
	}
	return losers == 0
}

// grower is an iterative in-memory DFS.
type grower[O offset] struct {
	adjacency[O]
	parent, stack, order []uint32
	visited              bitset
}

// stepsPerCheck is how many vertices are visited between looks at the context.
const stepsPerCheck = 1 << 20

// growFrom appends the tree of root to order. It stops early if ctx is done.
func (g *grower[O]) growFrom(ctx context.Context, root, rootParent uint32) {
	first, neighbours, visited, parent, stack := g.first, g.neighbours, g.visited, g.parent, g.stack
	visited.add(root)
	parent[root] = rootParent
	order, height := append(g.order, root), 0
	v, start := root, first[root]
	for next, end := start, first[v+1]; ; {
		for next < end && visited.has(neighbours[next]) {
			next++
		}
		if next == end {
			if height == 0 {
				break
			}
			height--
			v = stack[height]
			start, end = first[v], first[v+1]
			next = start + O(neighbours[start])
			continue
		}
		child := neighbours[next]
		if next++; next < end {
			// The list's first entry is spent, so it can hold the place to resume at.
			neighbours[start] = uint32(next - start)
			stack[height] = v
			height++
		}
		visited.add(child)
		parent[child] = v
		order = append(order, child)
		if len(order)%stepsPerCheck == 0 && ctx.Err() != nil {
			break
		}
		v, start, end = child, first[child], first[child+1]
		next = start
	}
	g.order = order
}
