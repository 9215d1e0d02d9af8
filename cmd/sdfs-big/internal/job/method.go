package job

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/packed"
	"github.com/sdfs-big/sdfs-big/core/paper"
)

// Method is an algorithm on one graph. It keeps its own result: a job needs only
// to know how large that is.
type Method struct {
	// Name completes "... needs 3 GiB" for a method that has no k.
	Name string
	// State names what the method saves, so that no other resumes from it. Without
	// one, the request must name no checkpoint.
	State string
	// Memory returns the bytes that Run needs, its result included.
	Memory func(k int) uint64
	// Result is the bytes that stay in use after Run.
	Result uint64
	// UsefulK is the k beyond which nothing is gained, or 0 if the method has no k.
	// Memory rises with k below it, but may drop at it, where a search holds every
	// edge and so needs less bookkeeping.
	UsefulK int
	// PassesDominate says that the passes fall in step with k, so that the largest k
	// is the fastest.
	PassesDominate bool
	// Run does the work. It stops with an error that wraps core.ErrMaxPasses when
	// it may make no more passes.
	Run func(ctx context.Context, opt core.Options) (core.Stats, error)
	// Packed, if set, is the same work in packed rows of at most so many bytes.
	Packed func(room uint64) Method
}

// Source is a graph file, directed or not.
type Source interface {
	packed.Source
	directed.Source
}

// SearchState is the State of the default search for an undirected forest.
const SearchState = "search"

// ForestBytes returns the size of a core.Forest of n vertices.
func ForestBytes(n uint32) uint64 { return 12 * uint64(n) }

// HoldingAll returns the least k at which all m edges of n vertices are stored.
func HoldingAll(n uint32, m uint64) int {
	if m == 0 {
		return 1
	}
	return int(min((m+uint64(n)-1)/uint64(n), math.MaxInt32))
}

// Search is the default search, which leaves its result in forest.
func Search(src Source, forest **core.Forest) Method {
	n, m := src.Vertices(), src.Edges()
	method := Method{
		State: SearchState, Result: ForestBytes(n), UsefulK: HoldingAll(n, m),
		Memory: func(k int) uint64 { return core.Memory(n, m, k) },
		Run:    into(forest, core.Source(src), core.Search),
		Packed: inPackedRows(forest, src, ForestBytes(n), packed.SearchMemory, packed.Search),
	}
	if src.Directed() {
		method.State = "directed search"
		method.Memory = func(k int) uint64 { return directed.SearchMemory(n, m, k) }
		method.Run = into(forest, directed.Source(src), directed.Search)
	}
	return method
}

// DirectedAnalysis finds the components of a directed graph, and leaves them in result.
func DirectedAnalysis(src Source, result **directed.Components) Method {
	n, m := src.Vertices(), src.Edges()
	resultBytes := 16 * uint64(n)
	return Method{
		State: "directed analysis", Result: resultBytes, UsefulK: HoldingAll(n, m),
		Memory: func(k int) uint64 { return directed.AnalyzeMemory(n, m, k) },
		Run:    into(result, directed.Source(src), directed.Analyze),
		Packed: inPackedRows(result, src, resultBytes, packed.AnalyzeMemory, packed.Analyze),
	}
}

// into returns the Run that solves src, and keeps the result.
func into[S, R any](result *R, src S, solve func(context.Context, S, core.Options) (R, core.Stats, error)) func(context.Context, core.Options) (core.Stats, error) {
	return func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
		*result, stats, err = solve(ctx, src, opt)
		return stats, err
	}
}

// inPackedRows returns a Method's Packed.
func inPackedRows[R any](result *R, src Source, resultBytes uint64, memory func(n uint32, room uint64) uint64,
	solve func(context.Context, packed.Source, uint64, core.Options) (R, core.Stats, error),
) func(room uint64) Method {
	return func(room uint64) Method {
		return Method{
			Name: "--algo packed", Result: resultBytes,
			Memory: func(int) uint64 { return memory(src.Vertices(), room) },
			Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
				*result, stats, err = solve(ctx, src, room, opt)
				return stats, err
			},
		}
	}
}

// PaperSearch is Search by another of the paper's algorithms.
func PaperSearch(algorithm paper.Algorithm, src Source, forest **core.Forest) Method {
	n, m := src.Vertices(), src.Edges()
	method := Method{
		Name:           "--algo " + string(algorithm),
		PassesDominate: true,
		Memory:         func(k int) uint64 { return algorithm.Memory(n, m, k) },
		Result:         ForestBytes(n),
		Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
			if src.Directed() {
				*forest, stats, err = paper.SearchDirected(ctx, algorithm, src, opt)
			} else {
				*forest, stats, err = paper.Search(ctx, algorithm, src, opt)
			}
			return stats, err
		},
	}
	switch {
	case algorithm == paper.KLevPlain || algorithm == paper.KLevEager:
		// For these k is also the levels that a pass adds, however few the edges.
		method.UsefulK = max(HoldingAll(n, m), core.DefaultK)
	case algorithm.UsesK():
		method.UsefulK = HoldingAll(n, m)
	}
	return method
}
