package job

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func TestSampledK(t *testing.T) {
	sparse, dense := openCoinGraph(t, 100), openCoinGraph(t, 2500)
	dear := int(dense.File().Size() / 2500 / bytesPerStoredEdge)
	if dear <= 6 || dear >= mostK {
		t.Fatalf("the dense file calls for k=%d, which tests nothing", dear)
	}
	var peaks []limits.Size // 110 MiB at k=1, 120 at k=2, ...
	for k := range limits.Size(50) {
		peaks = append(peaks, 110+10*k)
	}
	rising := planOf(peaks...)
	for name, c := range map[string]struct {
		job             Job
		plan            plan
		ceiling, system limits.Size
		want            int
	}{
		"cached":                  {Job{Graph: dense}, rising, 9000, 9000, 5},
		"the default is too much": {Job{Graph: dense}, rising, 135, 9000, 3},
		"all edges fit in k=2":    {Job{Graph: dense}, planOf(100, 80), 9000, 9000, 2},
		"only holding all fits":   {Job{Graph: dense}, planOf(210, 220, 230, 240, 250, 200), 205, 9000, 6},
		"no room for the file":    {Job{Graph: dense}, rising, 9000, 150, dear},
		"dropped from the cache":  {Job{Graph: dense, Uncached: true}, rising, 9000, 9000, dear},
		"dear, in little memory":  {Job{Graph: dense, Uncached: true}, rising, 165, 9000, 6},
		"few bytes a vertex":      {Job{Graph: sparse, Uncached: true}, rising, 9000, 9000, 5},
		"read by tasks":           {Job{Graph: dense, Uncached: true, Spread: true}, rising, 9000, 9000, 5},
	} {
		c.job.Memory = c.ceiling * limits.MiB
		if got := c.job.sampledK(Method{}, c.plan, limits.Ceiling{Bytes: c.job.Memory}, c.system*limits.MiB); got != c.want {
			t.Errorf("%s: k=%d, want %d", name, got, c.want)
		}
	}
}
