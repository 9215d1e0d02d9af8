package main

import (
	"cmp"
	"context"
	"runtime/debug"
	"time"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/scan"
)

// twoPassAlgorithm is what the summary calls the method that makes no search.
const twoPassAlgorithm = "fast-bcc"

// analyzed is a finished analysis, and whatever built its forest.
type analyzed struct {
	*searched
	result *analysis.Result
	took   seconds // once the forest was there
}

// listsMemory is the room that a Result and its lists need, by either method.
func listsMemory(n uint32) uint64 { return job.ForestBytes(n) + analysis.Memory(n) }

// needsForest reports whether the analysis must start from a DFS forest. tables
// is the need of writing them.
func (f *analyzeFlags) needsForest(s *session, g *scan.Graph, tables job.Need) bool {
	j, request := s.job(g), f.search.request(tables)
	if f.given("tree") || f.given("dot") || f.given("algo") || f.given("root") || j.HoldsSearch(request) {
		return true
	}
	// With about one edge per vertex or fewer, a search takes a little less memory.
	twoPasses := j.Least(twoPassMethod(g.Vertices()), request)
	request.K, request.After = job.HoldingAll(g.Vertices(), g.Edges()), tables.Plus(analysis.Memory(g.Vertices()))
	return twoPasses > job.Ceiling(s.memory).Bytes && j.Least(job.Search(g, nil), request) < twoPasses
}

// twoPassMethod lacks only its Run.
func twoPassMethod(n uint32) job.Method {
	return job.Method{
		Name: "the analysis", State: "analysis",
		Memory: func(int) uint64 { return analysis.RunMemory(n) }, Result: listsMemory(n),
	}
}

// inTwoPasses analyzes g without a search. In the summary, the pass that finds a
// spanning forest takes the search's place.
func (f *analyzeFlags) inTwoPasses(s *session, g *scan.Graph, tables job.Need) (*analyzed, error) {
	var a analyzed
	var spanned time.Time
	method := twoPassMethod(g.Vertices())
	method.Run = func(_ context.Context, opt core.Options) (_ core.Stats, err error) {
		// Run saves when its context is cancelled, so a signal can stop either pass.
		a.result, err = analysis.Run(s.ctx, s.source(g), analysis.Options{
			Top: f.top, Threads: opt.Threads, Checkpoint: opt.Checkpoint, Progress: opt.Progress,
			Phase: func(name string) {
				if opt.Phase(name); spanned.IsZero() {
					spanned = time.Now()
				}
			},
		})
		return core.Stats{Passes: 1}, err
	}
	var err error
	if a.searched, err = f.search.perform(s, g, method, tables); err != nil {
		return nil, err
	}
	a.summary.Algorithm, a.summary.Height = twoPassAlgorithm, a.result.Height
	a.summary.SearchSeconds, a.took = between(a.done.Started, spanned), between(spanned, a.done.Ended)
	return &a, nil
}

// fromForest analyzes g in one pass, once it has a DFS forest.
func (f *analyzeFlags) fromForest(s *session, g *scan.Graph, tables job.Need) (*analyzed, error) {
	found, err := f.forest(s, g, tables.Plus(analysis.Memory(g.Vertices())))
	if err != nil {
		return nil, err
	}
	start := time.Now()
	result, err := analysis.Analyze(s.ctx, s.source(g), found.forest, analysis.Options{
		Top: f.top, Threads: s.threads,
		Progress: func(p core.Progress) { s.progress("analyzing", p.Scanned, p.Total, progress.Edges) },
	})
	if err != nil {
		found.close()
		return nil, blameTree(g, cmp.Or(f.tree, "the search went wrong, which is a bug"), err)
	}
	return &analyzed{found, result, since(start)}, nil
}

// forest searches, or reads --tree, with room for after beside the forest.
func (f *analyzeFlags) forest(s *session, g *scan.Graph, after job.Need) (*searched, error) {
	if f.tree == "" {
		return f.search.search(s, g, after)
	}
	const depthAndOrder = 8
	tree, err := readTree(s, g, f.tree, after.Plus(depthAndOrder*uint64(g.Vertices())))
	if err != nil {
		return nil, err
	}
	forest, err := core.NewForest(tree.Parent, 0)
	debug.FreeOSMemory()
	if err != nil {
		// The verifier names a vertex on the cycle, before it reads any edge.
		return nil, blameTree(g, f.tree, cmp.Or(verify.Forest(s.ctx, g, tree.Parent), err))
	}
	return &searched{forest: forest, loaded: s.elapsed(), session: s}, nil
}
