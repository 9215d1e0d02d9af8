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
	if err := run(t.Context(), []string{"-dir", dir, "-size", "0.0002", "-runs", "1", "-ks", "1,5", "-clean"}, &out, &log); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]int{
		`(?m)^\| sdfs-big run -k 5 \| \d`:                5,
		`(?m)^\| CSR DFS in memory, Go \| \S+ \| 1\.00 `: 5,
		"(?m)^\\| `rmat --scale":                         3,
		`(?m)^\| sdfs-big convert, analyze \| \d`:        1,
		`(?m)^\| road( \| \S+ s, \S+ MiB, \d+){2} \|$`:   1,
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
}

func TestBadFlags(t *testing.T) {
	for _, args := range []string{"-workloads ring", "-runs 0", "-ks 1,x", "-size 0", "extra"} {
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
