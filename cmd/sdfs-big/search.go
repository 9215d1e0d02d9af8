package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stop"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

const defaultAlgorithm = "klev"

// searchFlags are those of the search that run and analyze share.
type searchFlags struct {
	cmd        *cobra.Command
	k          int // 0 if not given
	root       string
	algorithm  string
	seed       uint64
	maxPasses  int
	checkpoint string
	interval   time.Duration
}

func (f *searchFlags) register(s *session, cmd *cobra.Command) {
	f.cmd, f.algorithm = cmd, defaultAlgorithm
	algorithms := []string{defaultAlgorithm}
	for _, algorithm := range paper.Algorithms() {
		algorithms = append(algorithms, string(algorithm))
	}
	flags := cmd.Flags()
	flags.VarP(atLeast(&f.k, 1), "k", "k", "store `K` edges per vertex (default: 5, or with --memory the best that fits)")
	flags.StringVar(&f.root, "root", "", "start at the vertex with this `ID`, and list its tree first")
	choiceFlag(cmd, &f.algorithm, "algo", "algorithm", algorithms...)
	flags.Uint64Var(&f.seed, "seed", 0, "another seed `N` may give another valid forest")
	flags.Var(atLeast(&f.maxPasses, 0), "max-passes", "stop with an error rather than make more than `N` passes")
	flags.StringVar(&f.checkpoint, "checkpoint", "", "save the search in `DIR`, and resume it from there")
	flags.DurationVar(&f.interval, "checkpoint-interval", 10*time.Minute, "also save within a pass, after this `TIME`")
	_ = cmd.MarkFlagDirname("checkpoint") // fails only for a flag that does not exist
	s.memoryFlag(cmd)
	cmd.PreRunE = func(*cobra.Command, []string) error { return f.validate() }
}

func (f *searchFlags) validate() error {
	if f.checkpoint != "" && f.algorithm != defaultAlgorithm {
		return usagef("--checkpoint works with the default algorithm only, not with --algo %s", f.algorithm)
	}
	return checkCheckpointFlags(f.cmd, f.checkpoint, f.interval)
}

// hasRoot does not test the text, since a label may be empty.
func (f *searchFlags) hasRoot() bool { return f.cmd != nil && f.cmd.Flags().Changed("root") }

func (f *searchFlags) fromPaper() (paper.Algorithm, bool) {
	return paper.Algorithm(f.algorithm), f.algorithm != defaultAlgorithm
}

// searched is a finished search. Defer close, and call finish once the outputs
// are written.
type searched struct {
	forest  *core.Forest
	summary searchSummary
	loaded  seconds // how long it took to get to the search
	session *session
	saved   *checkpoint.Search // nil without --checkpoint
}

// search plans its memory, with room for after bytes once it is over, and then
// builds the forest or resumes doing so.
func (f *searchFlags) search(s *session, g *scan.Graph, after uint64) (_ *searched, err error) {
	found := &searched{session: s}
	defer func() {
		if err != nil {
			found.close()
		}
	}()
	if found.saved, err = f.openCheckpoint(s, g); err != nil {
		return nil, err
	}
	opt := core.Options{Seed: f.seed, Threads: s.threads, MaxPasses: f.maxPasses, Progress: s.passProgress()}
	plan, ceiling := f.plan(g, after), s.ceiling()
	if opt.K, err = f.settleK(s, plan, ceiling, found.saved); err != nil {
		return nil, err
	}
	s.holdTo(plan.Peak(opt.K), ceiling)
	if opt.Root, err = f.findRoot(g); err != nil {
		return nil, err
	}
	found.loaded = s.elapsed()
	start := time.Now()
	forest, stats, err := f.engine(s, g, opt, found.saved)
	if errors.Is(err, core.ErrMaxPasses) {
		err = fmt.Errorf("the search is not finished after --max-passes %d", f.maxPasses)
	}
	if err != nil {
		return nil, err
	}
	debug.FreeOSMemory()
	found.forest = forest
	found.summary = searchSummary{
		Algorithm: f.algorithm, K: opt.K, Seed: f.seed, Threads: s.threads,
		Passes: stats.Passes, PeakStoredEdges: stats.PeakStoredEdges,
		Height: forest.Height(), PredictedRSS: plan.Peak(opt.K), SearchSeconds: since(start),
	}
	return found, nil
}

func (f *searchFlags) engine(s *session, g *scan.Graph, opt core.Options, saved *checkpoint.Search) (*core.Forest, core.Stats, error) {
	if algorithm, ok := f.fromPaper(); ok {
		const many = 1000
		bound := algorithm.PassBound(g.Vertices(), g.Edges(), opt.K)
		if bound >= many && algorithm != paper.KLevEager {
			s.warnf("--algo %s may take up to %s passes on this graph; --max-passes sets a limit", algorithm, count(bound))
		}
		return paper.Search(s.ctx, algorithm, g, opt)
	}
	if saved == nil {
		return core.Search(s.ctx, g, opt)
	}
	if saved.Started() {
		s.notef("resuming from the checkpoint in %s", f.checkpoint)
	} else if err := saved.SetK(opt.K); err != nil {
		return nil, core.Stats{}, err
	}
	// A signal ends the search through the checkpoint, which saves first. After
	// the search all is saved, and there is nothing to wait for.
	opt.Checkpoint = saved
	defer s.signals.SetPatience(stop.Prompt)
	return core.Search(context.WithoutCancel(s.ctx), g, opt)
}

func (f *searchFlags) openCheckpoint(s *session, g *scan.Graph) (*checkpoint.Search, error) {
	if f.checkpoint == "" {
		return nil, nil
	}
	identity := checkpoint.Identity{
		"command": "search",
		"graph":   fmt.Sprintf("%016x", g.File().Fingerprint()),
		"root":    "the default",
		"seed":    strconv.FormatUint(f.seed, 10),
	}
	if f.hasRoot() {
		identity["root"] = strconv.QuoteToASCII(f.root)
	}
	saved, err := checkpoint.OpenSearch(s.ctx, f.checkpoint, identity, f.interval)
	if err != nil {
		return nil, err
	}
	if !saved.Locked() {
		s.warnf("the file system of %s has no locks: see that no other job uses that folder", f.checkpoint)
	}
	s.resumable()
	return saved, nil
}

// settleK is chooseK, except that a search under way must keep its k.
func (f *searchFlags) settleK(s *session, plan limits.Plan, ceiling limits.Ceiling, saved *checkpoint.Search) (int, error) {
	if saved == nil {
		return f.chooseK(s, plan, ceiling, 0)
	}
	k, err := saved.K(f.k)
	switch {
	case err != nil:
		return 0, err
	case saved.Started():
		return k, limits.Require(fmt.Sprintf("resuming the search in %s, with k=%d,", f.checkpoint, k), plan.Peak(k), ceiling)
	}
	return f.chooseK(s, plan, ceiling, k)
}

func (f *searchFlags) findRoot(g *scan.Graph) (uint32, error) {
	if !f.hasRoot() {
		return 0, nil
	}
	ids, err := g.IDs()
	if err != nil {
		return 0, err
	}
	root, ok := ids.Lookup([]byte(f.root))
	switch {
	case ok:
		return root, nil
	case ids.Len() == 0:
		return 0, fmt.Errorf("--root %q: the graph has no vertices", f.root)
	}
	return 0, fmt.Errorf("--root %q is not a vertex of the graph, whose ids run from %q to %q", f.root, ids.Name(0), ids.Name(ids.Len()-1))
}

func (s *session) passProgress() func(core.Progress) {
	var pass int
	var label string
	return func(p core.Progress) {
		if p.Pass != pass {
			pass, label = p.Pass, "pass "+strconv.Itoa(p.Pass)
		}
		s.progress(label, p.Scanned, p.Total, progress.Edges)
	}
}

// finish removes the checkpoint, which the outputs have made needless.
func (found *searched) finish() error {
	found.session.signals.SetPatience(stop.Patient) // the job is done
	if found.saved == nil {
		return nil
	}
	return found.saved.Finish()
}

func (found *searched) close() {
	if found.saved != nil {
		found.saved.Close()
	}
}

// searchSummary is the part of a summary that describes the search.
type searchSummary struct {
	Algorithm       string      `json:"algorithm"`
	K               int         `json:"k"` // 0 if the algorithm has none
	Seed            uint64      `json:"seed"`
	Threads         int         `json:"threads"`
	Passes          int         `json:"passes"`
	Height          uint32      `json:"height"`
	PeakStoredEdges uint64      `json:"peak_stored_edges"`
	PredictedRSS    limits.Size `json:"predicted_rss_bytes"`
	SearchSeconds   seconds     `json:"search_seconds"`
}

func (s searchSummary) rows() []row {
	algorithm := s.Algorithm
	if s.K > 0 {
		algorithm += ", k=" + strconv.Itoa(s.K)
	}
	return []row{
		{"height", count(s.Height)},
		{"algorithm", algorithm},
		{"passes", count(s.Passes)},
		{"stored edges", count(s.PeakStoredEdges)},
	}
}
