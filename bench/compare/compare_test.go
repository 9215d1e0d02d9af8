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
	if err := run(t.Context(), []string{"-dir", dir, "-size", "0.0002", "-runs", "1", "-threads", "2", "-ks", "1,5", "-clean"}, &out, &log); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]int{
		`(?m)^\| sdfs-big( \| \d\S*){8} \|$`:                   2,
		`(?m)^\| CSR built on all cores, Go( \| \d\S*){8} \|$`: 6,
		`(?m)^\| Serial share( \| \d+%){8} \|$`:                2,
		`(?m)^\| Projected seconds on 64 cores \| \d`:          2,
		`(?m)^\| (convert|run), .* \| \d+% \| \d`:              2,
		"are a projection":                                     1,
		"(?m)^\\| `(rmat --scale|families)":                    8,
		`(?m)^\| sdfs-big convert, analyze \| \d`:              2,
		`\| CSR and Tarjan, Go \| \d`:                          1,
		`(?m)^\| road( \| \S+ s, \S+ MiB, \d+){2} \|$`:         1,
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
		"-dir", dir, "-graphs", dir, "-workloads", "teams_400", "-growth", "families_400:" + graph, "-sections", "search,scaling",
		"-runs", "2", "-slow-runs", "1", "-peers", "sdfs,csr,other", "-sdfs", sdfs, "-other", filepath.Dir(sdfs) + "/./sdfs-big", "-other-title", "Older", "-clean",
	}, &out, &log)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(pairs); err != nil || strings.Contains(log.String(), "making") {
		t.Errorf("the given pairs were not used, or not kept: %v\n%s", err, &log)
	}
	// Two runs each of sdfs and csr, one of the other, and two on the smaller graph.
	if runs := strings.Count(log.String(), ", run "); runs != 7 || strings.Count(out.String(), "\n| Older | ") != 3 {
		t.Errorf("%d runs in\n%s\n%s", runs, &log, &out)
	}
}

func TestProjection(t *testing.T) {
	took := func(seconds float64) *contender { return &contender{runs: []sample{{wall: seconds}}} }
	// The passes take 8 s with 1 s in order. Outside them, 2 s are serial and 4 s are not.
	steps := &contender{runs: []sample{{PassSeconds: 8, OrderedSeconds: 1}}}
	split := splitTime(took(14), took(8), steps, 2)
	if split.on(1) != 14 || split.on(2) != 8 || split.on(16) != 3.25 || split.serialShare() != 3.0/14 {
		t.Errorf("got %+v", split)
	}
	if slower := splitTime(took(14), took(15), steps, 2); slower.on(64) != 14 || slower.serialShare() != 1 {
		t.Errorf("with no gain: %+v", slower)
	}
	if !math.IsNaN(splitTime(took(14), took(8), new(contender), 2).on(16)) {
		t.Error("a projection was made without the steps")
	}
}

func TestBadFlags(t *testing.T) {
	for _, args := range []string{"-workloads ring", "-workloads absent.bin", "-growth rmat:rmat@x", "-runs 0", "-ks 1,x", "-size 0", "extra"} {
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
