package analysis

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis/internal/fastbcc"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// pass is the state of the one scan of the edges that a depth-first forest needs.
type pass struct {
	*core.Forest // a task has only its Depth
	nodes        []node
	// attached holds the vertices whose tree edge has been seen, and doubled those
	// for which that was more than once. Doubled is nil unless the source may repeat
	// edges; such a source has no workers.
	attached, doubled bitset.Set
	odd               fastbcc.Cycle
	// cross is the first cross edge, or a loop while there is none.
	cross core.Edge
}

// findCuts makes the pass, and keeps three bits per vertex of what it learns.
func findCuts(ctx context.Context, src core.Source, forest *core.Forest, opt Options) (_ *Result, doubled bitset.Set, _ error) {
	n := src.Vertices()
	p, err := newPass(ctx, n, forest)
	if err != nil {
		return nil, nil, err
	}
	defer bigmem.ReleaseRecords(p.nodes)
	if mayRepeat(src, opt) {
		p.doubled = bitset.New(n)
	}
	if err := p.run(ctx, passes.OverEdges(src, core.Options{Progress: opt.Progress})); err != nil {
		return nil, nil, err
	}
	r := &Result{parent: forest.Parent, odd: p.odd, heads: bitset.New(n), aboveHeads: bitset.New(n), bridges: bitset.New(n)}
	err = p.upwards(ctx, func(first int, vertices, parents []uint32) {
		var lows, depths [group]uint32
		for i := len(vertices) - 1; i >= 0; i-- {
			lows[i], depths[i] = p.nodes[vertices[i]].low, forest.Depth[vertices[i]]
			above := &p.nodes[parents[i]]
			above.low = min(above.low, lows[i])
		}
		for i, depth := range depths[:len(vertices)] {
			if depth > 0 && lows[i] >= depth-1 {
				r.heads.Add(uint32(first + i))
				r.aboveHeads.Add(p.nodes[parents[i]].first)
				if lows[i] >= depth {
					r.bridges.Add(uint32(first + i))
				}
			}
		}
	})
	return r, p.doubled, err
}

func (p *pass) run(ctx context.Context, d *driver.Driver) error {
	rule := p.rule()
	if p.doubled != nil {
		rule.Kind = "" // the two edges could go to different tasks
	}
	if err := d.Run(ctx, rule); err != nil {
		return err
	}
	if p.cross.U != p.cross.V {
		return p.blame(p.cross)
	}
	for v, depth := range p.Depth {
		if depth > 0 && !p.attached.Has(uint32(v)) {
			return &verify.Error{Fault: verify.MissingEdge, U: uint32(v), V: p.Parent[v]}
		}
	}
	return nil
}

const lowPointsKind = "analysis/low-points"

func init() { driver.Register(lowPointsKind, thaw) }

func (p *pass) rule() driver.Rule {
	return driver.Rule{Sift: p.sift, Take: p.crossOrOdd, Kind: lowPointsKind, Freeze: p.freeze, Emit: p.emit, Merge: p.merge}
}

// sift lowers the low points and notes the tree edges, in the source's workers.
// It leaves at most one edge of the batch: the first cross edge, or else the first
// of those that close the shortest odd cycle.
func (p *pass) sift(batch []core.Edge) []core.Edge {
	nodes, depths := p.nodes, p.Depth
	var far [group]struct{ first, end, low, depth uint32 }
	var children [group]uint32 // the lower ends of tree edges
	var odd core.Edge
	oddGap := uint32(none)
	for rest := batch; len(rest) > 0; {
		edges := rest[:min(group, len(rest))]
		rest = rest[len(edges):]
		for i, e := range edges {
			v, copied := &nodes[e.V], &far[i]
			copied.first, copied.end, copied.low, copied.depth = v.first, v.end, atomic.LoadUint32(&v.low), depths[e.V]
		}
		found := 0
		for i, e := range edges {
			u, v := &nodes[e.U], &far[i]
			if max(u.first, v.first) >= min(u.end, v.end) {
				return append(batch[:0], e)
			}
			// Which end is lower is a coin toss, so a mask picks it, not a branch.
			difference := int64(v.depth) - int64(depths[e.U])
			uIsLower := uint32(difference >> 63)
			gap := uint32(difference) ^ uIsLower - uIsLower
			top := min(v.depth, depths[e.U])
			bottom := e.V ^ (e.U^e.V)&uIsLower
			low := v.low ^ (atomic.LoadUint32(&u.low)^v.low)&uIsLower
			isTree := uint32((int64(gap) - 2) >> 63)
			children[found] = bottom
			found += int(isTree & 1)
			if top|isTree < low {
				crew.Lower(&nodes[bottom].low, top)
			}
			// An even gap closes an odd cycle.
			if gap|-(gap&1) < oddGap {
				odd, oddGap = e, gap
			}
		}
		for _, child := range children[:found] {
			if p.doubled != nil && p.attached.Has(child) {
				p.doubled.Add(child)
			}
			p.attached.AddShared(child)
		}
	}
	if oddGap != none {
		return append(batch[:0], odd)
	}
	return batch[:0]
}

// crossOrOdd takes in the edges that sift left.
func (p *pass) crossOrOdd(left []core.Edge) error {
	for _, e := range left {
		top, bottom := p.inPreorder(e)
		if p.nodes[bottom].first >= p.nodes[top].end {
			p.cross = e
			return driver.Enough
		}
		if gap := p.Depth[bottom] - p.Depth[top]; p.odd.FromU == 0 || gap < p.odd.FromU {
			p.odd = fastbcc.Cycle{U: bottom, V: top, FromU: gap, FromV: 1}
		}
	}
	return nil
}

func (p *pass) inPreorder(e core.Edge) (earlier, later uint32) {
	if p.nodes[e.U].first > p.nodes[e.V].first {
		return e.V, e.U
	}
	return e.U, e.V
}

func (p *pass) freeze(out *wire.Encoder) {
	wire.Write(out, p.Depth)
	wire.WriteRecords(out, p.nodes)
}

func thaw(_ context.Context, task driver.Task) (driver.Rule, error) {
	p := &pass{Forest: &core.Forest{Depth: wire.Read[uint32](task.Frozen)}, nodes: wire.ReadRecords[node](task.Frozen)}
	p.attached = bitset.New(uint32(len(p.nodes)))
	return p.rule(), nil
}

// emit writes the tree edges that were seen, the low points, and the edge that sift
// would leave of all the edges so far.
func (p *pass) emit(out *wire.Encoder) {
	wire.Write(out, p.attached)
	wire.WriteList(out, func(yield func(uint32) bool) {
		for v := 0; v < len(p.nodes) && yield(p.nodes[v].low); {
			v++
		}
	})
	if p.cross.U != p.cross.V {
		wire.WritePart(out, []core.Edge{p.cross})
	} else if p.odd.FromU > 0 {
		wire.WritePart(out, []core.Edge{{U: p.odd.U, V: p.odd.V}})
	}
	out.EndList()
}

func (p *pass) merge(in *wire.Decoder) error {
	wire.ReadPieces(in, p.attached.AddWords)
	nodes := p.nodes
	return cmp.Or(wire.ReadList(in, func(lows []uint32) error {
		for i, low := range lows {
			nodes[i].low = min(nodes[i].low, low)
		}
		nodes = nodes[len(lows):]
		return nil
	}), wire.ReadList(in, p.crossOrOdd))
}

// blame returns what the verifier would say of a cross edge.
func (p *pass) blame(e core.Edge) error {
	root, later := p.inPreorder(e)
	for p.Depth[root] > 0 {
		root = p.Parent[root]
	}
	if p.nodes[later].first >= p.nodes[root].end {
		return &verify.Error{Fault: verify.SplitComponent, U: e.U, V: e.V}
	}
	return &verify.Error{Fault: verify.CrossEdge, U: e.U, V: e.V}
}
