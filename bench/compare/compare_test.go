package main

import (
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestEverySectionAtASmallSize(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and runs the programs")
	}
	dir := t.TempDir()
	var out, log strings.Builder
	crawl := filepath.Join(dir, "crawl.txt")
	if err := os.WriteFile(crawl, []byte("0 1\n1 2\n2 0\n2 3\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := run(t.Context(), []string{"-dir", dir, "-crawl", crawl, "-size", "0.0002", "-runs", "1", "-threads", "2", "-ks", "5", "-clean"}, &out, &log); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]int{
		"(?m)^\\| `run -k 5`( \\| \\d\\S*){9} \\|$":                         6,
		"(?m)^\\| `analyze -k 5`( \\| \\d\\S*){6} \\|$":                     4,
		`(?m)^\| (convert|run), .* \| \d+% \| \d`:                           2,
		"(?m)^\\| `convert`, (integers|labels) \\| \\d":                     2,
		`(?m)^\| road( \| \S+ s, \S+ MiB, \d+){3}( \| -k \d: \d\S+){3} \|$`: 1,
	} {
		if got := len(regexp.MustCompile(pattern).FindAllString(out.String(), -1)); got != want {
			t.Errorf("%d rows match %s, want %d, in\n%s", got, pattern, want, &out)
		}
	}
	picture, err := os.Open(filepath.Join(dir, "k.png"))
	if err != nil {
		t.Fatal(err)
	}
	defer picture.Close()
	if _, err := png.Decode(picture); err != nil {
		t.Error(err)
	}
	if left, _ := filepath.Glob(filepath.Join(dir, "*.u32")); len(left) > 0 {
		t.Errorf("-clean left %v", left)
	}
	t.Run("given files", func(t *testing.T) { testGivenFiles(t, dir) })
}

// testGivenFiles uses the program and a graph that an earlier run left in dir.
func testGivenFiles(t *testing.T, dir string) {
	sdfs, graph, pairs := filepath.Join(dir, "bin", "sdfs-big"), filepath.Join(dir, "teams_400.bin"), filepath.Join(dir, "teams_400.u32")
	if err := execute(command(t.Context(), []string{sdfs, "export", graph, "--format", "u32", "-o", pairs}), nil); err != nil {
		t.Fatal(err)
	}
	var out, log strings.Builder
	err := run(t.Context(), []string{
		"-dir", dir, "-workloads", graph, "-sections", "search",
		"-runs", "2", "-peers", "k5,csr,k5-other", "-sdfs", sdfs, "-other", filepath.Dir(sdfs) + "/./sdfs-big", "-clean",
	}, &out, &log)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(pairs); err != nil || strings.Contains(log.String(), "making") {
		t.Errorf("the given pairs were not used, or not kept: %v\n%s", err, &log)
	}
	// Two runs of each peer.
	if runs := strings.Count(log.String(), ", run "); runs != 6 || strings.Count(out.String(), " of -other | ") != 4 {
		t.Errorf("%d runs in\n%s\n%s", runs, &log, &out)
	}
}

func TestBadFlags(t *testing.T) {
	for _, args := range []string{"-workloads ring", "-workloads crawl", "-workloads absent.bin", "-workloads rmat@x", "-runs 0", "-ks 1,x", "-size 0", "extra"} {
		if run(t.Context(), strings.Fields(args), io.Discard, io.Discard) == nil {
			t.Errorf("%s was accepted", args)
		}
	}
}

func TestMedianAndAgreement(t *testing.T) {
	a := &contender{runs: []sample{{wall: 9, Components: new(uint64(3))}, {wall: 1}, {wall: 2}}}
	b := &contender{runs: []sample{{wall: 1, Components: new(uint64(3))}, {wall: 2, Components: new(uint64(4))}}}
	if a.wall() != 2 || b.wall() != 1.5 || !math.IsNaN(new(contender).wall()) {
		t.Errorf("medians %v and %v", a.wall(), b.wall())
	}
	if agree("components", components, a, a) != nil || agree("components", components, a, b) == nil {
		t.Error("a difference was invented or missed")
	}
}
