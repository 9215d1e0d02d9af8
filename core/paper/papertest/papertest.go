// Package papertest holds an implementation of [paper.Restructurer] to its contract.
package papertest

import (
	"context"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// CheckRestructurer runs both forms of kLev around the procedure on the given
// number of small seeded graphs, some with repeated edges. It checks the whole
// contract after every edge, and verifies each forest. The error describes the
// first breach, with the graph and the edge. A few hundred graphs take a second.
func CheckRestructurer(procedure paper.Restructurer, graphs int) error {
	ctx := context.Background()
	for seed := range uint64(max(graphs, 1)) {
		g := gen.Mixed(20, seed)
		if seed%2 == 1 {
			g = g.Shuffled(seed)
		}
		if seed%5 == 0 {
			g.Name, g.Edges = g.Name+" three times", slices.Repeat(g.Edges, 3)
		}
		opt := core.Options{K: 1 + int(seed/2%7), Root: uint32(seed) % g.N, MaxPasses: int(g.N) + 1}
		for _, algorithm := range []paper.Algorithm{paper.KLevEager, paper.KLevPlain} {
			forest, _, err := paper.SearchWith(ctx, algorithm, &auditor{Restructurer: procedure}, g, opt)
			if err == nil {
				err = verify.Forest(ctx, g, forest.Parent)
			}
			if err != nil {
				return fmt.Errorf("%s with k = %d from vertex %d of %s: %w", algorithm, opt.K, opt.Root, g.Name, err)
			}
		}
	}
	return nil
}

// auditor passes every call on, and looks at the forest after each edge.
type auditor struct {
	paper.Restructurer
	k           uint32
	given       [][]bool // the edges since Start, as a matrix
	start, last *core.Forest
	startErr    error
}

func (a *auditor) Start(parent []uint32, k uint32, maxEdges uint64) {
	a.k, a.given = k, make([][]bool, len(parent))
	for v := range parent {
		a.given[v] = make([]bool, len(parent))
	}
	for v, p := range parent {
		a.given[v][p], a.given[p][v] = true, true
	}
	a.start, a.startErr = core.NewForest(slices.Clone(parent), 0)
	a.last = a.start
	a.Restructurer.Start(parent, k, maxEdges)
}

func (a *auditor) Insert(ctx context.Context, e core.Edge) error {
	if a.startErr != nil {
		return a.startErr
	}
	a.given[e.U][e.V], a.given[e.V][e.U] = true, true
	err := a.Restructurer.Insert(ctx, e)
	if err == nil {
		err = a.audit(e)
	}
	if err != nil {
		return fmt.Errorf("after edge (%d, %d) on the parents %v: %w", e.U, e.V, a.last.Parent, err)
	}
	return nil
}

func (a *auditor) audit(e core.Edge) error {
	parent := make([]uint32, len(a.given))
	a.Parents(parent)
	now, err := core.NewForest(parent, 0)
	if err != nil {
		return err
	}
	if err := a.checkFall(now); err != nil {
		return err
	}
	if err := a.checkCrossEdges(now); err != nil {
		return err
	}
	if got, want := a.ForkLevel(e.U, e.V), now.Depth[fork(now, e.U, e.V)]; got != want {
		return fmt.Errorf("ForkLevel gives %d, not %d", got, want)
	}
	if stored, limit := a.Stored(), uint64(a.k)*uint64(len(parent)); stored > limit {
		return fmt.Errorf("%d edges are stored, more than k·n = %d", stored, limit)
	}
	a.last = now
	return nil
}

func (a *auditor) checkFall(now *core.Forest) error {
	moved := make([]bool, len(now.Parent))
	for _, v := range now.Order {
		p, before, after := now.Parent[v], a.last.Depth[v], now.Depth[v]
		moved[v] = p != a.last.Parent[v] || moved[p]
		switch {
		case (before == 0) != (after == 0):
			return fmt.Errorf("the roots changed at vertex %d", v)
		case !a.given[v][p]:
			return fmt.Errorf("the tree edge (%d, %d) was never given", v, p)
		case moved[v] && after <= before:
			return fmt.Errorf("no monotonic fall: vertex %d moved from level %d to %d", v, before, after)
		}
	}
	return nil
}

func (a *auditor) checkCrossEdges(now *core.Forest) error {
	for u := range uint32(len(a.given)) {
		for v := range u {
			if !a.given[u][v] {
				continue
			}
			switch w := fork(now, u, v); {
			case w == u || w == v:
			case now.Depth[w] < a.k:
				return fmt.Errorf("I_T is broken: the cross edge (%d, %d) forks in the window", v, u)
			case now.Depth[w] == a.start.Depth[w]:
				return fmt.Errorf("the cross edge (%d, %d) forks at vertex %d, which has not fallen", v, u, w)
			}
		}
	}
	return nil
}

// fork returns the lowest common ancestor, or a root if there is none.
func fork(f *core.Forest, u, v uint32) uint32 {
	for u != v && f.Depth[u]+f.Depth[v] > 0 {
		if f.Depth[u] < f.Depth[v] {
			u, v = v, u
		}
		u = f.Parent[u]
	}
	return u
}
