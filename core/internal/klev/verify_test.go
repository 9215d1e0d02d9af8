package klev_test

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/klev"
	"github.com/sdfs-big/sdfs-big/core/verify"
)

// The verifier imports core, so the tests within klev cannot import it themselves.
func init() {
	klev.Verify = func(ctx context.Context, edges []klev.Edge, parent []uint32) error {
		return verify.Forest(ctx, core.FromEdges(uint32(len(parent)), edges), parent)
	}
}
