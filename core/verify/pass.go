package verify

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

const kind = "verify"

func init() { driver.Register(kind, thaw) }

// check is the verifier's one pass.
type check struct {
	spans spans
	arcs  bool
	// attached holds the vertices whose edge to their parent has been seen.
	attached bitset.Set
	// cross is the first cross edge, or a loop while there is none.
	cross core.Edge
}

func newCheck(s spans, arcs bool) *check {
	return &check{spans: s, arcs: arcs, attached: bitset.New(uint32(len(s)))}
}

func (c *check) rule() driver.Rule {
	rule := driver.Rule{Sift: c.siftEdges, Take: c.take, Kind: kind, Freeze: c.freeze, Emit: c.emit, Merge: c.merge}
	if c.arcs {
		rule.Sift = c.siftArcs
	}
	return rule
}

// siftEdges leaves of the batch only its first cross edge.
func (c *check) siftEdges(batch []core.Edge) []core.Edge {
	const group = 256
	var far [group]span
	s, attached := c.spans, c.attached
	for rest := batch; len(rest) > 0; {
		edges := rest[:min(group, len(rest))]
		rest = rest[len(edges):]
		// A loop that only loads lets the cache misses overlap.
		for i, e := range edges {
			far[i] = s[e.V]
		}
		for i, e := range edges {
			u, v := s[e.U], far[i]
			if max(u.first, v.first) >= min(u.first+u.size, v.first+v.size) {
				return append(batch[:0], e)
			}
			if u.parent == e.V {
				attached.AddShared(e.U)
			} else if v.parent == e.U {
				attached.AddShared(e.V)
			}
		}
	}
	return batch[:0]
}

// siftArcs leaves of the batch only its first arc that leads ahead.
func (c *check) siftArcs(batch []core.Edge) []core.Edge {
	s, attached := c.spans, c.attached
	for _, arc := range batch {
		tail, head := &s[arc.U], &s[arc.V]
		if head.first >= tail.first+tail.size {
			return append(batch[:0], arc)
		}
		if head.parent == arc.U {
			attached.AddShared(arc.V)
		}
	}
	return batch[:0]
}

func (c *check) take(cross []core.Edge) error {
	if len(cross) == 0 || cross[0].U == cross[0].V {
		return nil
	}
	c.cross = cross[0]
	return driver.Enough
}

func (c *check) freeze(out *wire.Encoder) {
	out.Bool(c.arcs)
	wire.WriteRecords(out, c.spans)
}

func thaw(_ context.Context, task driver.Task) (driver.Rule, error) {
	arcs := task.Frozen.Bool()
	return newCheck(wire.ReadRecords[span](task.Frozen), arcs).rule(), nil
}

func (c *check) emit(out *wire.Encoder) {
	wire.Write(out, c.attached)
	wire.Write(out, []core.Edge{c.cross})
}

func (c *check) merge(in *wire.Decoder) error {
	wire.ReadPieces(in, c.attached.AddWords)
	return c.take(wire.Read[core.Edge](in))
}

// judge makes the pass by the given rule of its check, and gives the verdict. Only arcs have an order.
func judge(ctx context.Context, src core.Source, parent, order []uint32, arcs bool, rule func(*check) driver.Rule) error {
	s, err := number(ctx, src.Vertices(), parent)
	if err != nil {
		return err
	}
	defer bigmem.ReleaseRecords(s)
	c, over := newCheck(s, arcs), passes.OverEdges
	if arcs {
		if over, err = passes.OverAnyArcs, s.reorder(order); err != nil {
			return err
		}
	}
	if err := over(src, core.Options{}).Run(ctx, rule(c)); err != nil {
		return err
	}
	if c.cross.U != c.cross.V {
		return crossEdge(parent, c.cross)
	}
	return missingEdge(parent, c.attached)
}
