package analysis

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// pass is the state of the one scan of the edges.
type pass struct {
	*core.Forest
	nodes []node
	odd   oddCycle
}

// oddCycle is closed by a back edge from bottom, and has length vertices.
type oddCycle struct{ bottom, length uint32 }

func (p *pass) run(ctx context.Context, src core.Source, opt Options) error {
	progress := core.Progress{Pass: 1}
	if sized, ok := src.(interface{ Edges() uint64 }); ok {
		progress.Total = sized.Edges()
	}
	attached := bitset.New(src.Vertices())
	visit := func(batch []core.Edge, position uint64) error {
		for _, e := range batch {
			switch {
			case e.U != e.V:
				if err := p.crossOrOdd(e); err != nil {
					return err
				}
			case opt.RepeatsAreParallel && attached.Has(e.U):
				p.double(e.U)
			default:
				attached.Add(e.U)
			}
		}
		if progress.Scanned = position; opt.Progress != nil {
			opt.Progress(progress)
		}
		return nil
	}
	if err := (core.Pass{Filter: p.sift, Visit: visit}).Run(ctx, src); err != nil {
		return err
	}
	for v, depth := range p.Depth {
		if depth > 0 && !attached.Has(uint32(v)) {
			return &verify.Error{Fault: verify.MissingEdge, U: uint32(v), V: p.Parent[v]}
		}
	}
	return p.addParallel(ctx, src)
}

// sift lowers the low points, in the source's workers. What it leaves of the
// batch is a loop at the child for each tree edge, and then either the first
// cross edge or the first of the edges that close the shortest odd cycle.
func (p *pass) sift(batch []core.Edge) []core.Edge {
	nodes, depths := p.nodes, p.Depth
	var far [group]struct{ first, end, low, depth uint32 }
	var odd core.Edge
	kept, oddGap := 0, uint32(none)
	for rest := batch; len(rest) > 0; {
		edges := rest[:min(group, len(rest))]
		rest = rest[len(edges):]
		for i, e := range edges {
			v, copied := &nodes[e.V], &far[i]
			copied.first, copied.end, copied.low, copied.depth = v.first, v.end, atomic.LoadUint32(&v.low), depths[e.V]
		}
		for i, e := range edges {
			u, v := &nodes[e.U], &far[i]
			if max(u.first, v.first) >= min(u.end, v.end) {
				return append(batch[:kept], e)
			}
			// Which end is lower is a coin toss, so a mask picks it, not a branch.
			difference := int64(v.depth) - int64(depths[e.U])
			uIsLower := uint32(difference >> 63)
			gap := uint32(difference) ^ uIsLower - uIsLower
			top := min(v.depth, depths[e.U])
			bottom := e.V ^ (e.U^e.V)&uIsLower
			low := v.low ^ (atomic.LoadUint32(&u.low)^v.low)&uIsLower
			isTree := uint32((int64(gap) - 2) >> 63)
			batch[kept] = core.Edge{U: bottom, V: bottom}
			kept += int(isTree & 1)
			if top|isTree < low {
				nodes[bottom].lowerTo(top)
			}
			// An even gap closes an odd cycle.
			if gap|-(gap&1) < oddGap {
				odd, oddGap = e, gap
			}
		}
	}
	if oddGap != none {
		return append(batch[:kept], odd)
	}
	return batch[:kept]
}

func (p *pass) crossOrOdd(e core.Edge) error {
	top, bottom := e.U, e.V
	if p.nodes[top].first > p.nodes[bottom].first {
		top, bottom = bottom, top
	}
	if p.nodes[bottom].first >= p.nodes[top].end {
		for p.Depth[top] > 0 {
			top = p.Parent[top]
		}
		if p.nodes[bottom].first >= p.nodes[top].end {
			return &verify.Error{Fault: verify.SplitComponent, U: e.U, V: e.V}
		}
		return &verify.Error{Fault: verify.CrossEdge, U: e.U, V: e.V}
	}
	if length := p.Depth[bottom] - p.Depth[top] + 1; p.odd.length == 0 || length < p.odd.length {
		p.odd = oddCycle{bottom, length}
	}
	return nil
}

// double takes the twin of the tree edge above child as a back edge.
func (p *pass) double(child uint32) { p.nodes[child].lowerTo(p.Depth[child] - 1) }

// addParallel reads the list of parallel edges, if the source has one.
func (p *pass) addParallel(ctx context.Context, src core.Source) error {
	multigraph, ok := src.(interface{ Parallel() core.Source })
	if !ok {
		return nil
	}
	parallel := multigraph.Parallel()
	if parallel == nil {
		return nil
	}
	if n := parallel.Vertices(); n != src.Vertices() {
		return fmt.Errorf("the parallel edges are on %d vertices and the graph has %d", n, src.Vertices())
	}
	return core.Pass{
		Filter: func(batch []core.Edge) []core.Edge {
			for _, e := range batch {
				if p.Parent[e.U] == e.V {
					p.double(e.U)
				} else if p.Parent[e.V] == e.U {
					p.double(e.V)
				}
			}
			return batch[:0]
		},
		Visit: func([]core.Edge, uint64) error { return nil },
	}.Run(ctx, parallel)
}
