package directed_test

import (
	"cmp"
	"context"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/packed"
)

// asPackable has only the methods that packing a directed graph calls.
type asPackable struct {
	packed.Source
	arcs directed.Source
}

func (s asPackable) Directed() bool   { return true }
func (s asPackable) Vertices() uint32 { return s.arcs.Vertices() }
func (s asPackable) Edges() uint64    { return s.arcs.Edges() }

func (s asPackable) ScanArcs(ctx context.Context, pass core.Pass) error {
	return s.arcs.ScanArcs(ctx, pass)
}

func TestSeededGraphsInPackedRows(t *testing.T) {
	count, err := strconv.ParseUint(cmp.Or(os.Getenv("SDFS_TEST_GRAPHS"), "3000"), 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range count {
		g, opt := directed.Seeded(seed)
		forest, _, searchErr := packed.Search(t.Context(), asPackable{arcs: g}, math.MaxUint32, opt)
		components, _, analyzeErr := packed.Analyze(t.Context(), asPackable{arcs: g}, math.MaxUint32, opt)
		if err = cmp.Or(searchErr, analyzeErr); err == nil {
			err = cmp.Or(directed.CheckForest(g, forest, opt.Root), directed.CheckComponents(g, components))
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
