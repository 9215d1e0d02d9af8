package main

import (
	"math"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// forestBytes is the size of a core.Forest, per vertex.
const forestBytes = 12

// memoryFlag gives cmd the flag that ceiling reads.
func (s *session) memoryFlag(cmd *cobra.Command) {
	cmd.Flags().Var(sizeFlag{&s.memory}, "memory",
		"ceiling on resident memory, such as 8G (default: from Slurm, the cgroup, rlimits and free RAM)")
}

// ceiling returns --memory, or else what the system allows.
func (s *session) ceiling() limits.Ceiling {
	if s.memory == 0 {
		return limits.Memory()
	}
	return limits.Ceiling{Bytes: s.memory, Source: "--memory"}
}

// reserve is the memory plan of a job that makes no search, and needs the given
// bytes besides the scan and the ids. It refuses a job that cannot fit.
func (s *session) reserve(g *scan.Graph, bytes uint64) error {
	peak, ceiling := limits.Peak(g.Memory()+g.File().IDMemory()+bytes), s.ceiling()
	if err := limits.Require("this job", peak, ceiling); err != nil {
		return err
	}
	s.holdTo(peak, ceiling)
	return nil
}

// holdTo keeps the process to a peak that fits the ceiling.
func (s *session) holdTo(peak limits.Size, ceiling limits.Ceiling) {
	debug.FreeOSMemory() // what converting the input may have left
	limits.Enforce(peak, ceiling)
	if s.memory == 0 {
		return
	}
	if system := limits.Memory(); peak > system.Bytes {
		s.warnf("this job needs %v, which fits --memory, but %s allows only %v: it may be killed", peak, system.Source, system.Bytes)
	}
}

// plan is the memory of a search that is followed by work needing after bytes
// besides the forest, the scan and the ids.
func (f *searchFlags) plan(g *scan.Graph, after uint64) limits.Plan {
	n, m := g.Vertices(), g.Edges()
	p := limits.Plan{
		Held:   g.Memory(),
		Search: func(k int) uint64 { return core.Memory(n, m, k) },
		After:  forestBytes*uint64(n) + after,
		Useful: 1,
	}
	if m > 0 {
		p.Useful = int(min((m+uint64(n)-1)/uint64(n), math.MaxInt32))
	}
	if algorithm, ok := f.fromPaper(); ok {
		p.Search = func(k int) uint64 { return algorithm.Memory(n, m, k) }
		// For these k is also the levels that a pass adds, however few the edges.
		if algorithm == paper.KLevPlain || algorithm == paper.KLevEager {
			p.Useful = max(p.Useful, core.DefaultK)
		}
	}
	// Ids are loaded when they are first needed.
	if f.hasRoot() {
		p.Held += g.File().IDMemory()
	} else {
		p.After += g.File().IDMemory()
	}
	return p
}

// chooseK returns -k, or else the k that an earlier attempt recorded, or else the
// best that fits --memory, or else the default unless it does not fit.
func (f *searchFlags) chooseK(s *session, plan limits.Plan, ceiling limits.Ceiling, recorded int) (int, error) {
	if algorithm, ok := f.fromPaper(); ok && !algorithm.UsesK() {
		return 0, limits.Require("--algo "+f.algorithm, plan.Peak(0), ceiling)
	}
	best := plan.Best(ceiling)
	switch {
	case f.k > 0:
		return f.k, plan.Check(f.k, ceiling)
	case recorded > 0 && plan.Fits(recorded, ceiling):
		return recorded, nil
	case best == 0:
		return 0, plan.Check(core.DefaultK, ceiling)
	case s.memory > 0:
		return best, nil
	case plan.Fits(core.DefaultK, ceiling):
		return core.DefaultK, nil
	}
	s.notef("using k=%d, since k=%d needs %v and %s allows %v",
		best, core.DefaultK, plan.Peak(core.DefaultK), ceiling.Source, ceiling.Bytes)
	return best, nil
}
