package job

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// graphFile is a Graph of which only the file may be asked for.
type graphFile struct {
	Graph
	file *binfmt.File
}

func (g graphFile) File() *binfmt.File { return g.file }

// coinGraph has each edge with probability 1/2, so its file takes n/16 bytes a vertex or more.
func coinGraph(t *testing.T, n uint32) Graph {
	var edges []core.Edge
	random := rand.New(rand.NewPCG(1, 2))
	for u := range n {
		for v := u + 1; v < n; v++ {
			if random.IntN(2) == 0 {
				edges = append(edges, core.Edge{U: u, V: v})
			}
		}
	}
	var data bytes.Buffer
	w := binfmt.NewWriter(&data, n, binfmt.WriterOptions{})
	if err := errors.Join(w.WriteEdges(edges), w.Close()); err != nil {
		t.Fatal(err)
	}
	file, err := binfmt.Open(bytes.NewReader(data.Bytes()), int64(data.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return graphFile{file: file}
}

// notes is a User that keeps count of its notes.
type notes struct {
	User
	count int
}

func (n *notes) Note(string) { n.count++ }

func TestFastestK(t *testing.T) {
	sparse, dense := coinGraph(t, 100), coinGraph(t, 2500)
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
		told := &notes{}
		c.job.User = told
		got := c.job.fastestK(c.plan, limits.Ceiling{Bytes: c.ceiling * limits.MiB}, c.system*limits.MiB)
		if got != c.want || (told.count > 0) != (got == dear) {
			t.Errorf("%s: k=%d with %d notes, want k=%d", name, got, told.count, c.want)
		}
	}
}
