package packed

import (
	"cmp"
	"context"
	"errors"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/strong"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Analyze is directed.Analyze for a graph whose rows may take room bytes.
func Analyze(ctx context.Context, src Source, room uint64, opt core.Options) (*directed.Components, core.Stats, error) {
	if !src.Directed() {
		return nil, core.Stats{}, errors.New("strong components need a directed graph")
	}
	s, err := start(ctx, src, componentsGoal, room, opt)
	if err != nil {
		return nil, s.finish(), err
	}
	c, err := s.components(ctx, opt.Threads)
	return (*directed.Components)(c), s.finish(), err
}

// components finds the strong ones on one thread, and meanwhile the weak ones on another.
func (s *search) components(ctx context.Context, threads int) (*strong.Components, error) {
	low, leader, stack := s.thirds()
	c := &strong.Components{Weak: bigmem.Make[uint32](len(low)), Strong: leader, Level: low}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err := crew.New(ctx, threads).Run(2, func(piece int) {
		if piece == 1 {
			s.numberWeak(ctx, c.Weak)
		} else if err := s.walk(ctx, s.contract); err != nil {
			cancel(err)
		}
	})
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	for v := range low {
		c.Level[v] = ^low[v]
	}
	if s.Walker.OnCycle > 0 {
		start, from := s.Walker.OnCycle-1, bigmem.Make[uint32](len(low))
		defer bigmem.Release(from)
		c.Cycle = strong.ShortestCycle(start, s.eachHead, func(v uint32) bool { return leader[v] == start }, stack, from)
	}
	c.Number(bigmem.View[uint32](s.cursors))
	return c, nil
}

// eachHead is for after the walk, which has left each cursor just before the next row.
func (s *search) eachHead(tail uint32, visit func(head uint32)) {
	var at uint64
	if tail > 0 {
		at = s.cursors[tail-1] + 1
	}
	eachRun(s.rows, tail, at, func(first, length uint32) {
		for i := range length {
			visit(first + i)
		}
	})
}

// numberWeak numbers the weak components in the order of their lowest vertices. It reads the
// rows from end to end, and so needs no cursors.
func (s *search) numberWeak(ctx context.Context, weak unionfind.Sets) {
	weak.Reset()
	rows := s.rows // the walk keeps writing to the cache line of that field
	var at uint64
	for v := range uint32(len(weak)) {
		if v%(1<<16) == 0 && ctx.Err() != nil {
			return
		}
		leader := weak.Find(v)
		at = eachRun(rows, v, at, func(first, length uint32) {
			for head := first; head < first+length; head++ {
				if weak[head] != leader {
					other := weak.Find(head)
					weak[max(leader, other)], leader = min(leader, other), min(leader, other)
					weak[head] = leader
				}
			}
		})
	}
	var count uint32
	for v, lower := range weak {
		if lower == uint32(v) {
			weak[v] = count
			count++
		} else {
			weak[v] = weak[lower]
		}
	}
}
