package main

import (
	"context"
	"slices"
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

const defaultAlgorithm, packedAlgorithm = "klev", "packed"

// searchFlags are those of the search that run and analyze share.
type searchFlags struct {
	cmd        *cobra.Command
	k          int // 0 if not given
	root       string
	algorithm  string // empty if not given
	seed       uint64
	maxPasses  int
	checkpoint string
	interval   time.Duration
}

func (f *searchFlags) register(s *session, cmd *cobra.Command) {
	f.cmd = cmd
	algorithms := []string{defaultAlgorithm, packedAlgorithm}
	for _, algorithm := range paper.Algorithms() {
		algorithms = append(algorithms, string(algorithm))
	}
	flags := cmd.Flags()
	flags.VarP(atLeast(&f.k, 1), "k", "k", "store `K` edges per vertex (default: the fastest method within --memory, or within what -k 5 takes)")
	flags.StringVar(&f.root, "root", "", "start at the vertex with this `ID`, and list its tree first")
	choiceFlag(cmd, &f.algorithm, "algo", "algorithm", algorithms...)
	flags.Uint64Var(&f.seed, "seed", 0, "another seed `N` may give another valid forest")
	flags.Var(atLeast(&f.maxPasses, 0), "max-passes", "stop with an error rather than make more than `N` passes")
	flags.StringVar(&f.checkpoint, "checkpoint", "", "save the search in `DIR`, and resume it from there")
	flags.DurationVar(&f.interval, "checkpoint-interval", 10*time.Minute, "also save within a pass, after this `TIME`")
	_ = cmd.MarkFlagDirname("checkpoint") // fails only for a flag that does not exist
	s.memoryFlag(cmd)
	cmd.PreRunE = func(*cobra.Command, []string) error { return f.validate(s) }
}

// isFromPaper reports whether --algo names one of the paper's other algorithms.
func (f *searchFlags) isFromPaper() bool {
	return slices.Contains(paper.Algorithms(), paper.Algorithm(f.algorithm))
}

func (f *searchFlags) validate(s *session) error {
	if f.checkpoint != "" && f.isFromPaper() {
		return usagef("--checkpoint works with packed rows and the default algorithm only, not with --algo %s", f.algorithm)
	}
	if f.k > 0 && f.algorithm == packedAlgorithm {
		s.warnf("-k has no effect: --algo %s stores every edge", packedAlgorithm)
		f.k = 0
	}
	return checkCheckpointFlags(f.cmd, f.checkpoint, f.interval)
}

// request is what the flags ask for, with room for after beside the result.
func (f *searchFlags) request(after job.Need) job.Request {
	r := job.Request{K: f.k, Seed: f.seed, MaxPasses: f.maxPasses, Checkpoint: f.checkpoint, Interval: f.interval, After: after}
	r.Packed, r.Sampled = f.algorithm == packedAlgorithm, f.algorithm == defaultAlgorithm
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
		if err := f.checkDirected(); err != nil {
			return nil, err
		}
		if f.algorithm == defaultAlgorithm {
			s.warnf("--algo %s needs an undirected graph, so this one gets the default method for directed graphs", f.algorithm)
		}
	}
	var forest *core.Forest
	method := job.Search(s.searchable(g), &forest)
	if algorithm := paper.Algorithm(f.algorithm); f.isFromPaper() {
		method = s.warnOfPasses(algorithm, g.File(), job.PaperSearch(algorithm, g, &forest))
	}
	found, err := f.perform(s, g, method, after)
	if err != nil {
		return nil, err
	}
	if found.forest, found.summary.Height = forest, forest.Height(); f.isFromPaper() {
		found.summary.Algorithm = f.algorithm
	}
	return found, nil
}

// searchable is source with all the graph's methods, which every source embeds.
func (s *session) searchable(g *scan.Graph) job.Source { return s.source(g).(job.Source) }

// algorithmOf names a choice among the default methods.
func algorithmOf(g job.Graph, c job.Choice) string {
	switch {
	case c.Room > 0:
		return packedAlgorithm
	case g.Directed():
		return directedAlgorithm
	}
	return defaultAlgorithm
}

// perform runs any method on g as the flags ask.
func (f *searchFlags) perform(s *session, g job.Graph, method job.Method, after job.Need) (*searched, error) {
	done, err := s.job(g).Run(s.ctx, method, f.request(after))
	if err != nil {
		return nil, err
	}
	return &searched{session: s, done: *done, loaded: between(s.started, done.Started), summary: searchSummary{
		Algorithm: algorithmOf(g, done.Choice), K: done.K, Seed: f.seed, Threads: s.threads,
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

func withK(algorithm string, k int) string {
	if k > 0 {
		algorithm += ", k=" + strconv.Itoa(k)
	}
	return algorithm
}

func (s searchSummary) rows() []row {
	return []row{
		{"height", count(s.Height)},
		{"algorithm", withK(s.Algorithm, s.K)},
		{"passes", count(s.Passes)},
		{"stored edges", count(s.PeakStoredEdges)},
	}
}
