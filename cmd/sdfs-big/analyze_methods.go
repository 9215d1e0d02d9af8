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
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/scan"
)

// twoPassAlgorithm is what the summary calls the method that makes no search.
const twoPassAlgorithm = "fast-bcc"

// analyzed is a finished analysis, and whatever built its forest.
type analyzed struct {
	*searched
	graph *scan.Graph
	// An undirected graph has cuts, and a directed one strong components.
	cuts   *analysis.Result
	strong *directed.Components
	took   seconds // once the forest was there
}

// cycle returns the proof that the graph is not bipartite or, if directed, not acyclic.
func (a *analyzed) cycle() []uint32 {
	if a.strong != nil {
		return a.strong.Cycle
	}
	return a.cuts.OddCycle()
}

// summaryBytes is room for a cycle, or for the sizes of components.
func summaryBytes(g *scan.Graph) uint64 { return 4 * uint64(g.Vertices()) }

// marksBytes is what an analysis.Result holds besides three words a vertex.
func marksBytes(g *scan.Graph) uint64 { return 3 * uint64(g.Vertices()) / 8 }

// analyze fills in a, by the method that suits the graph and the flags, and leaves room
// to write the tables.
func (f *analyzeFlags) analyze(s *session, a *analyzed, tables *tableFolder) error {
	g := a.graph
	writing := tables.memory(g, summaryBytes(g))
	if g.Directed() {
		return f.inRounds(s, a, writing)
	}
	// The pass on a forest gives back its room, and the depths', before the tables are written.
	onForest := tables.memory(g, analysis.Memory(g.Vertices())-marksBytes(g)).Plus(marksBytes(g))
	if f.given("tree") || f.given("dot") || f.given("algo") || f.given("root") || f.onlySearchWillDo(s, g, writing, onForest) {
		return f.fromForest(s, a, onForest)
	}
	return f.inTwoPasses(s, a, writing)
}

// onlySearchWillDo reports whether the checkpoint holds a search, or the two passes do
// not fit and a search is smaller. That it is on graphs with about one edge per vertex or
// fewer, by up to a seventh, and a --memory that release 1 found enough counts on it.
func (f *analyzeFlags) onlySearchWillDo(s *session, g *scan.Graph, writing, onForest job.Need) bool {
	j, searching := s.job(g), f.search.request(onForest)
	if j.HoldsSearch(searching) {
		return true
	}
	twoPasses := j.Least(twoPassMethod(g), f.search.request(writing))
	searching.K = job.HoldingAll(g.Vertices(), g.Edges())
	return twoPasses > job.Ceiling(s.memory).Bytes && j.Least(job.Search(g, nil), searching) < twoPasses
}

// twoPassMethod lacks only its Run.
func twoPassMethod(g *scan.Graph) job.Method {
	n := g.Vertices()
	return job.Method{
		Name: "the analysis", State: "analysis",
		Memory: func(int) uint64 { return analysis.RunMemory(n) }, Result: job.ForestBytes(n) + marksBytes(g),
	}
}

// inTwoPasses needs no search. In the summary, the pass that finds a spanning forest
// takes the search's place.
func (f *analyzeFlags) inTwoPasses(s *session, a *analyzed, after job.Need) error {
	var spanned time.Time
	method := twoPassMethod(a.graph)
	method.Run = func(_ context.Context, opt core.Options) (_ core.Stats, err error) {
		// Run saves when its context is cancelled, so a signal can stop either pass.
		a.cuts, err = analysis.Run(s.ctx, s.source(a.graph), analysis.Options{
			Top: f.top, Threads: opt.Threads, Checkpoint: opt.Checkpoint, Progress: opt.Progress,
			Phase: func(name string) {
				if opt.Phase(name); spanned.IsZero() {
					spanned = time.Now()
				}
			},
		})
		return core.Stats{Passes: 1}, err
	}
	found, err := f.search.perform(s, a.graph, method, after)
	if err != nil {
		return err
	}
	a.searched, a.took = found, between(spanned, found.done.Ended)
	a.summary.Algorithm, a.summary.Height, a.summary.SearchSeconds = twoPassAlgorithm, a.cuts.Height, between(found.done.Started, spanned)
	return nil
}

// fromForest makes one pass, once it has a DFS forest.
func (f *analyzeFlags) fromForest(s *session, a *analyzed, after job.Need) error {
	found, err := f.forest(s, a.graph, after)
	if err != nil {
		return err
	}
	start := time.Now()
	a.cuts, err = analysis.Analyze(s.ctx, s.source(a.graph), found.forest, analysis.Options{
		Top: f.top, Threads: s.threads,
		Progress: func(p core.Progress) { s.progress("analyzing", p.Scanned, p.Total, progress.Edges) },
	})
	a.searched, a.took = found, since(start)
	return blameTree(a.graph, cmp.Or(f.tree, "the search went wrong, which is a bug"), err)
}

// forest searches, or reads --tree, with room for after beside the forest.
func (f *analyzeFlags) forest(s *session, g *scan.Graph, after job.Need) (*searched, error) {
	if f.tree == "" {
		return f.search.search(s, g, after)
	}
	for _, flag := range []string{"k", "root", "algo", "seed", "max-passes", "checkpoint"} {
		if f.given(flag) {
			s.warnf("--%s has no effect: with --tree there is no search", flag)
		}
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

// inRounds finds the components of a directed graph.
func (f *analyzeFlags) inRounds(s *session, a *analyzed, after job.Need) error {
	if err := f.checkDirected(s, a.graph); err != nil {
		return err
	}
	found, err := f.search.perform(s, a.graph, job.DirectedAnalysis(s.searchable(a.graph), &a.strong), after)
	if err != nil {
		return err
	}
	a.searched, a.took = found, found.summary.SearchSeconds
	return nil
}

// checkDirected deals with the flags that are about a forest, of which the components of a
// directed graph need none. A tree that is given is still verified.
func (f *analyzeFlags) checkDirected(s *session, g *scan.Graph) error {
	if err := f.search.checkDirected(); err != nil {
		return err
	}
	for _, flag := range []string{"algo", "root", "top"} {
		if f.given(flag) && (flag != "algo" || f.search.isFromPaper()) {
			s.warnf("--%s has no effect on the analysis of a directed graph", flag)
		}
	}
	if f.tree == "" {
		return nil
	}
	s.notef("the analysis of a directed graph needs no forest, so --tree is only verified")
	defer debug.FreeOSMemory()
	return new(verifySummary).check(s, g, f.tree)
}
