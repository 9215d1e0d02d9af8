package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// All that a pass does with an arc is a function of its batch and of state that is frozen
// for the pass. All that it finds merges in any order: maxima, flags, a count and the
// sample. So the work is done in the decode workers, or by tasks that each have a sample of
// the full size, and a pass can be saved after any batch.

// rule is what sets one kind of pass apart, with its frozen state and its findings.
type rule interface {
	kind() driver.Kind
	// skips reports that no arc with its tail from first to last matters.
	skips(first, last uint32) bool
	// sift picks the arcs of a batch that rank under the limit. It is called concurrently.
	// Sifting an arc again changes no finding.
	sift(batch []Arc, picked *picks)
	// freeze writes what the kind's thaw function reads.
	freeze(e *wire.Encoder)
	// emit writes the findings, and merge adds them to those of another copy.
	emit(e *wire.Encoder)
	merge(d *wire.Decoder)
}

const (
	degreeKind = "directed/degrees"
	forestKind = "directed/forest"
	levelKind  = "directed/levels"
)

func init() {
	driver.Register(degreeKind, thawPass(thawDegreeRule))
	driver.Register(forestKind, thawPass(thawForestRule))
	driver.Register(levelKind, thawPass(thawLevelRule))
}

// pass is the state of one pass, or of a task's part of one.
type pass struct {
	rule   rule
	sample *sample
	salt   uint64
	wrong  uint64
}

func (p *pass) forDriver() driver.Rule {
	sift, take := driver.WithScratch(p.sift, p.take)
	return driver.Rule{Skip: p.rule.skips, Sift: sift, Take: take, Kind: p.rule.kind(), Freeze: p.freeze, Emit: p.emit, Merge: p.merge}
}

func (p *pass) sift(batch []Arc, picked *picks) []Arc {
	if cap(picked.ranks) < len(batch) {
		picked.ranks = make([]rank, len(batch))
	}
	*picked = picks{salt: p.salt, limit: p.sample.limit.Load(), lossy: p.sample.lossy, arcs: batch[:0], ranks: picked.ranks[:0]}
	picked.share = int(p.sample.room / uint64(p.sample.n))
	p.rule.sift(batch, picked)
	return picked.arcs
}

func (p *pass) take(arcs []Arc, picked *picks) error {
	p.wrong += picked.wrong
	return p.sample.add(arcs, picked.ranks)
}

func (p *pass) freeze(e *wire.Encoder) {
	s := p.sample
	for _, number := range []uint64{uint64(s.n), s.m, s.room, uint64(s.limit.Load()), p.salt} {
		e.Uint(number)
	}
	p.rule.freeze(e)
}

func thawPass(thawRule func(d *wire.Decoder, n uint32) rule) driver.Thaw {
	return func(_ context.Context, task driver.Task) (driver.Rule, error) {
		d := task.Frozen
		n, m, room, limit, salt := uint32(d.Uint()), d.Uint(), d.Uint(), uint32(d.Uint()), d.Uint()
		p := &pass{rule: thawRule(d, n), sample: newSample(n, room, m, 0), salt: salt}
		p.sample.lower(limit)
		rule := p.forDriver()
		rule.Emit = func(e *wire.Encoder) {
			p.emit(e)
			p.sample.release()
		}
		return rule, nil
	}
}

func (p *pass) emit(e *wire.Encoder) {
	e.Uint(p.wrong)
	p.rule.emit(e)
	p.sample.write(e)
}

func (p *pass) merge(d *wire.Decoder) error {
	p.wrong += d.Uint()
	p.rule.merge(d)
	return p.sample.merge(d)
}

// mergeMaxima raises each cell to its counterpart in the next array of d.
func mergeMaxima(d *wire.Decoder, cells []uint32) {
	wire.ReadPieces(d, func(start int, piece []uint32) {
		for i, value := range piece {
			cells[start+i] = max(cells[start+i], value)
		}
	})
}
