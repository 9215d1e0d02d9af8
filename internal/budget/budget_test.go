package budget

import (
	"fmt"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func TestCheck(t *testing.T) {
	plan := Plan{
		Search: func(k int) uint64 { return uint64(limits.Size(100*k)*limits.MiB - Runtime) },
		After:  uint64(150*limits.MiB - Runtime),
	}
	for _, c := range []struct {
		k, largest int
		ceiling    limits.Size
		want       string
	}{
		{5, 5, 500, "<nil>"},
		{5, 4, 499, "not enough memory: k=5 needs 500 MiB, and --memory allows 499 MiB; give it 500M, or use -k 4, which needs 400 MiB"},
		{5, 0, 149, "not enough memory: k=5 needs 500 MiB, and --memory allows 149 MiB; give it 500M; no k fits, as even -k 1 needs 150M"},
		{1, 0, 149, "not enough memory: k=1 needs 150 MiB, and --memory allows 149 MiB; give it 150M; no k needs less"},
	} {
		ceiling := limits.Ceiling{Bytes: c.ceiling * limits.MiB, Source: "--memory"}
		if got := plan.Largest(c.k, ceiling); got != c.largest {
			t.Errorf("the largest k in %v is %d, want %d", ceiling.Bytes, got, c.largest)
		}
		if got := fmt.Sprint(plan.Check(c.k, ceiling)); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}
