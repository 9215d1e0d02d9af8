package main

import (
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Job scripts hold the --memory that a release advised, so none may stop being enough.
func TestReleasedMemoryIsStillAccepted(t *testing.T) {
	if testing.Short() {
		t.Skip("starts many processes, and planning is not concurrent")
	}
	t.Parallel()
	dir, generated := t.TempDir(), ""
	writeFile(t, dir, "empty.tsv", "")
	for row := range strings.Lines(readFile(t, "testdata", "released-memory.tsv")) {
		if strings.HasPrefix(row, "#") {
			continue
		}
		fields := strings.Split(strings.TrimSpace(row), "\t")
		graph, job, figures := fields[0], fields[1], fields[2:]
		if graph != generated {
			line(t, dir, "generate -o g.bin "+graph).exits(0)
			generated = graph
		}
		for i, threads := range []string{"1", "32"} {
			least := leastMemory(line(t, dir, job+" --memory 1M --threads "+threads))
			for release := 1; release <= 2; release++ {
				if mib, _ := strconv.Atoi(figures[2*(release-1)+i]); mib > 0 && least > limits.Size(mib)*limits.MiB {
					t.Errorf("%s, %s, on %s threads: release %d took %dM, and now it needs %s", graph, job, threads, release, mib, least.Flag())
				}
			}
		}
	}
}

// releasedSearchMemory is what releases 1 and 2 planned for an undirected search.
func releasedSearchMemory(n, m, k uint64) (first, second uint64) {
	stored := min(k, n) * n
	if m <= stored {
		return 8*m + 16*n + n/2, 8*m + 16*n + 5*n/8
	}
	if k >= 4 && m > stored+n {
		stored -= n / 2
	}
	return 8*stored + 27*n + n/2 + n/4, 8*stored + 30*n + 4*(n/16) + 5*n/8 + n/4 + 8
}

// releasedSampleMemory is what release 2 planned for the stored arcs of a directed graph,
// and its tables. A repair takes spare words a vertex.
func releasedSampleMemory(n, m, k, spare uint64) uint64 {
	stored := min(m, min(k, n)*n)
	cells := min(stored+stored/4, m) + 1
	return 4*max(cells+cells/2+1, stored+spare*n) + 256<<10
}

// On graphs too large to write, fewer threads cannot make up for a byte a vertex.
func TestReleasedBytesPerVertexStillSuffice(t *testing.T) {
	const spare = 1 << 20 // a scan on one thread is planned with that much less than it was
	for _, vertices := range []uint32{1, 1000, 1_000_003, 300_000_000, core.MaxVertices} {
		n := uint64(vertices)
		check := func(what string, m uint64, k int, now, released uint64) {
			if now > released+spare {
				t.Errorf("%s, n=%d, m=%d, k=%d: %d bytes, where a release planned %d", what, n, m, k, now, released)
			}
		}
		check("verify", 0, 0, verify.Memory(vertices), 16*n+n/8)
		check("analysis of a forest", 0, 0, analysis.Memory(vertices), 12*n+n/2)
		check("analysis in two passes", 0, 0, analysis.RunMemory(vertices), 28*n+n/2)
		for _, m := range []uint64{0, n / 3, n, n + 1, 3 * n / 2, 3 * n, 5 * n, 5*n + 1, 6 * n, 6*n + 1, 17 * n, 200 * n} {
			for _, k := range []int{1, 2, 3, 4, 5, 10, 20, 64} {
				first, second := releasedSearchMemory(n, m, uint64(k))
				check("search", m, k, core.Memory(vertices, m, k), min(first, second))
				check("directed search", m, k, directed.SearchMemory(vertices, m, k), releasedSampleMemory(n, m, uint64(k), 4)+44*n)
				check("directed analysis", m, k, directed.AnalyzeMemory(vertices, m, k), releasedSampleMemory(n, m, uint64(k), 6)+40*n)
			}
		}
	}
}
