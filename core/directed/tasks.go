package directed

import (
	"cmp"
	"context"
	"io"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Under a launcher, each task makes the pass over its own run of blocks, with a copy of
// the frozen state and a sample of the full size. The leader merges what they find.

// The kinds of pass. Their prefix tells a task to read arcs.
const (
	degreeKind = "directed/degrees"
	forestKind = "directed/forest"
	levelKind  = "directed/levels"
)

func init() {
	spread.Register(degreeKind, worker(thawDegreeSieve))
	spread.Register(forestKind, worker(thawForestSieve))
	spread.Register(levelKind, worker(thawLevelSieve))
}

// spread is scan, by the tasks. It always starts at the first arc.
func (p *pass) spread(ctx context.Context, tasks spread.Source, n uint32, m uint64, report func(position uint64)) error {
	return tasks.Spread(ctx, spread.Pass{
		Kind: p.sieve.kind(),
		Freeze: func(w io.Writer) error {
			e := spread.NewEncoder(w)
			for _, number := range []uint64{uint64(n), m, p.sample.room, uint64(p.sample.limit.Load()), p.salt} {
				e.Uint(number)
			}
			p.sieve.writeFrozen(e)
			return e.Err()
		},
		Merge: func(result io.Reader, position uint64) error {
			report(position)
			return p.merge(spread.NewDecoder(result))
		},
	})
}

func worker(thaw func(d *spread.Decoder, n uint32) sieve) spread.Worker {
	return func(ctx context.Context, task spread.Task) error {
		d := spread.NewDecoder(task.Frozen)
		n, m, room, limit, salt := uint32(d.Uint()), d.Uint(), d.Uint(), uint32(d.Uint()), d.Uint()
		p := &pass{sieve: thaw(d, n), salt: salt}
		if err := d.Err(); err != nil {
			return err
		}
		p.sample = newSample(n, room, m, 0)
		defer p.sample.release()
		p.sample.lower(limit)
		scanArcs := func(ctx context.Context, calls core.Pass) error { return task.Scan(ctx, spread.Blocks(calls)) }
		if err := p.scan(ctx, scanArcs, 0, func(uint64) error { return nil }); err != nil {
			return err
		}
		e := spread.NewEncoder(task.Result)
		p.write(e)
		return cmp.Or(e.Err(), ctx.Err())
	}
}
