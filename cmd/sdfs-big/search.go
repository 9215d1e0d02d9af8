package main

import (
	"context"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stop"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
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
	flags.VarP(atLeast(&f.k, 1), "k", "k", "store `K` edges per vertex (default: 5, or with --memory the fastest that fits)")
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

// request is what the flags ask for, with room for after beside the result.
func (f *searchFlags) request(after job.Need) job.Request {
	r := job.Request{K: f.k, Seed: f.seed, MaxPasses: f.maxPasses, Checkpoint: f.checkpoint, Interval: f.interval, After: after}
	if f.cmd.Flags().Changed("root") { // a label may be empty
		r.Root = &f.root
	}
	return r
}

// searched is a finished search. Defer close, and call finish once the outputs
// are written.
type searched struct {
	forest  *core.Forest // nil if the method builds none
	summary searchSummary
	loaded  seconds // how long it took to get to the search
	session *session
	done    job.Done
}

// search builds the forest of g, or resumes doing so, and leaves room for after
// beside it.
func (f *searchFlags) search(s *session, g *scan.Graph, after job.Need) (*searched, error) {
	if g.Directed() {
		return f.searchDirected(s, g, after)
	}
	var forest *core.Forest
	method := job.Search(s.source(g), &forest)
	if f.algorithm != defaultAlgorithm {
		algorithm := paper.Algorithm(f.algorithm)
		method = s.warnOfPasses(algorithm, g.File(), job.PaperSearch(algorithm, g, &forest))
	}
	found, err := f.perform(s, g, method, after)
	if err != nil {
		return nil, err
	}
	found.forest, found.summary.Height = forest, forest.Height()
	return found, nil
}

// perform runs any method on g as the flags ask.
func (f *searchFlags) perform(s *session, g job.Graph, method job.Method, after job.Need) (*searched, error) {
	done, err := s.job(g).Run(s.ctx, method, f.request(after))
	if err != nil {
		return nil, err
	}
	return &searched{session: s, done: *done, loaded: between(s.started, done.Started), summary: searchSummary{
		Algorithm: f.algorithm, K: done.K, Seed: f.seed, Threads: s.threads,
		Passes: done.Passes, PeakStoredEdges: done.PeakStoredEdges,
		PredictedRSS: done.Predicted, SearchSeconds: between(done.Started, done.Ended),
	}}, nil
}

// warnOfPasses has method warn, once k is known, if it may take very many passes.
func (s *session) warnOfPasses(algorithm paper.Algorithm, file *binfmt.File, method job.Method) job.Method {
	run := method.Run
	method.Run = func(ctx context.Context, opt core.Options) (core.Stats, error) {
		const many = 1000
		if bound := algorithm.PassBound(file.Vertices(), file.Edges(), opt.K); bound >= many && algorithm != paper.KLevEager {
			s.warnf("--algo %s may take up to %s passes on this graph; --max-passes sets a limit", algorithm, count(bound))
		}
		return run(ctx, opt)
	}
	return method
}

// finish removes the checkpoint, which the outputs have made needless.
func (found *searched) finish() error {
	found.session.signals.SetPatience(stop.Patient) // the job is done
	return found.done.Finish()
}

func (found *searched) close() { found.done.Close() }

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
