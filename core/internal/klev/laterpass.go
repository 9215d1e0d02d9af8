package klev

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// A later pass tests every edge against the planted trees. The workers deal with
// nearly all of them (sift.Later). The ordered step copies the sample, and gives
// the window the edges that touch it or that may be links.

// laterPass is the phase laterScan.
type laterPass struct {
	scan   *scanner
	from   uint32 // the first position that is not final
	sifter *sift.Later
	sample *sample
	window *window
}

func (p laterPass) run(ctx context.Context) error {
	if _, err := p.scan.begin(); err != nil {
		return err
	}
	if p.scan.onTasks() {
		return p.scan.spread(ctx, laterKind, p.sifter.Cost, p.freeze, p.merge)
	}
	filter := func(batch []Edge) []Edge { return p.sifter.Sift(batch, p.sample.rule.Load()) }
	return p.scan.run(ctx, Pass{Skip: p.sifter.Roles.AllZero, Filter: filter}, p.take)
}

func (p laterPass) take(batch []Edge) error {
	p.sample.take(batch, p.sifter.Sets, p.window.insert)
	return p.window.h.err
}
