package analysis

import (
	"context"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// A task is sent the depths and the nodes. It returns the edge that sift would
// leave of all its edges, the tree edges that it saw, and its low points.
const lowPointsKind = "analysis/low-points"

func init() { spread.Register(lowPointsKind, lowerInTask) }

func (p *pass) forTasks(report func(position uint64)) spread.Pass {
	return spread.Pass{
		Kind: lowPointsKind,
		Freeze: func(w io.Writer) error {
			out := spread.NewEncoder(w)
			spread.Write(out, p.Depth)
			spread.Write(out, bigmem.Words(p.nodes))
			return out.Err()
		},
		Merge: func(result io.Reader, position uint64) error {
			in := spread.NewDecoder(result)
			left := spread.Read[core.Edge](in)
			spread.ReadPieces(in, p.attached.AddWords)
			spread.ReadPieces(in, func(start int, lows []uint32) {
				for i, low := range lows {
					p.nodes[start+i].low = min(p.nodes[start+i].low, low)
				}
			})
			if err := in.Err(); err != nil {
				return err
			}
			report(position)
			return p.crossOrOdd(left)
		},
	}
}

func lowerInTask(ctx context.Context, task spread.Task) error {
	in := spread.NewDecoder(task.Frozen)
	depths := spread.Read[uint32](in)
	p := &pass{Forest: &core.Forest{Depth: depths}, nodes: bigmem.Records[node](len(depths)), attached: bitset.New(uint32(len(depths)))}
	if spread.ReadInto(in, bigmem.Words(p.nodes)); in.Err() != nil {
		return in.Err()
	}
	var left []core.Edge
	err := task.Scan(ctx, spread.Blocks(p.scan(func(uint64) {})))
	switch cross, found := errors.AsType[crossEdgeError](err); {
	case found:
		left = append(left, core.Edge(cross))
	case err != nil:
		return err
	case p.odd.FromU > 0:
		left = append(left, core.Edge{U: p.odd.U, V: p.odd.V})
	}
	lows := depths // which have served
	for v, own := range p.nodes {
		lows[v] = own.low
	}
	out := spread.NewEncoder(task.Result)
	spread.Write(out, left)
	spread.Write(out, p.attached)
	spread.Write(out, lows)
	return out.Err()
}
