package job

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
)

// Method is an algorithm on one graph. It keeps its own result: a job needs only
// to know how large that is.
type Method struct {
	// Name completes "... needs 3 GiB" for a method that has no k.
	Name string
	// State names what the method saves, so that no other resumes from it. It is
	// empty if the method saves nothing, and starts again after a stop.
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
func Search(src core.BlockSource, forest **core.Forest) Method {
	n, m := src.Vertices(), src.Edges()
	return Method{
		State:   SearchState,
		Memory:  func(k int) uint64 { return core.Memory(n, m, k) },
		Result:  ForestBytes(n),
		UsefulK: HoldingAll(n, m),
		Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
			*forest, stats, err = core.Search(ctx, src, opt)
			return stats, err
		},
	}
}

// PaperSearch is Search by another of the paper's algorithms.
func PaperSearch(algorithm paper.Algorithm, src core.BlockSource, forest **core.Forest) Method {
	n, m := src.Vertices(), src.Edges()
	method := Method{
		Name:           "--algo " + string(algorithm),
		PassesDominate: true,
		Memory:         func(k int) uint64 { return algorithm.Memory(n, m, k) },
		Result:         ForestBytes(n),
		Run: func(ctx context.Context, opt core.Options) (stats core.Stats, err error) {
			*forest, stats, err = paper.Search(ctx, algorithm, src, opt)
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
