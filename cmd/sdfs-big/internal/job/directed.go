package job

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/paper"
)

// DirectedSearch is Search for a directed graph.
func DirectedSearch(src directed.Source, forest **core.Forest) Method {
	n, m := src.Vertices(), src.Edges()
	return Method{
		State:   "directed search",
		Memory:  func(k int) uint64 { return directed.SearchMemory(n, m, k) },
		Result:  ForestBytes(n),
		UsefulK: HoldingAll(n, m),
		Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
			*forest, stats, err = directed.Search(ctx, src, opt)
			return stats, err
		},
	}
}

// DirectedPaperSearch is PaperSearch for a directed graph file.
func DirectedPaperSearch(algorithm paper.Algorithm, src core.BlockSource, forest **core.Forest) Method {
	method := PaperSearch(algorithm, src, forest)
	method.Run = func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
		*forest, stats, err = paper.SearchDirected(ctx, algorithm, src, opt)
		return stats, err
	}
	return method
}

// DirectedAnalysis finds the components of a directed graph, and leaves them in result.
func DirectedAnalysis(src directed.Source, result **directed.Components) Method {
	n, m := src.Vertices(), src.Edges()
	return Method{
		State:   "directed analysis",
		Memory:  func(k int) uint64 { return directed.AnalyzeMemory(n, m, k) },
		Result:  16 * uint64(n),
		UsefulK: HoldingAll(n, m),
		Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
			*result, stats, err = directed.Analyze(ctx, src, opt)
			return stats, err
		},
	}
}
