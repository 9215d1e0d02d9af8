package convert

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

func TestEveryKindOfID(t *testing.T) {
	t.Parallel()
	for name, id := range idKinds {
		for variant, opt := range map[string]Options{
			"simple":               {},
			"multigraph":           {Multigraph: true},
			"bipartite multigraph": {Multigraph: true, Reading: Reading{Bipartite: true}},
		} {
			t.Run(name+"/"+variant, func(t *testing.T) {
				opt.NoHeader = true
				if name == "late label" {
					opt.IDs = "text"
				}
				dir, edges := t.TempDir(), randomEdges(1, 1500, 24000, id)
				input := writeFile(t, dir, "edges", edges.text())
				path, report := converted(t, opt, input)
				edges.expect(t, path, report, opt)
				if report.SpilledBytes != 0 {
					t.Errorf("%d bytes went to disk, though all fit in memory", report.SpilledBytes)
				}

				opt.Threads = 3
				spilled, report := converted(t, withSmallRuns(opt), input)
				if report.SortRuns < 10 || report.SpilledBytes == 0 {
					t.Errorf("there were %d runs in %d bytes of disk, which tests too little", report.SortRuns, report.SpilledBytes)
				}
				rand.New(rand.NewPCG(2, 2)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
				opt.Threads, opt.Stdin = 1, strings.NewReader(edges.text())
				shuffled, _ := converted(t, withSmallRuns(opt), "-")
				if want := readFile(t, path); !bytes.Equal(readFile(t, spilled), want) || !bytes.Equal(readFile(t, shuffled), want) {
					t.Error("the file depends on memory, threads or the order of lines")
				}
			})
		}
	}
}

// Threads look labels up in stretches, and a row's first label is often new and repeated.
func TestLabelsInRowsOnManyThreads(t *testing.T) {
	t.Parallel()
	var edges edgeList
	for i := range 60_000 {
		edges = append(edges, [2]string{fmt.Sprint("v", i/7), fmt.Sprint("v", i*i%(i/7+9))})
	}
	opt := Options{Threads: 4, Reading: Reading{NoHeader: true}}
	path, report := converted(t, opt, writeFile(t, t.TempDir(), "edges", edges.text()))
	edges.expect(t, path, report, opt)
}

// Most of these have broken other graph tools. An edge marked parallel is a=b.
func TestSmallInputs(t *testing.T) {
	multigraph := Options{Multigraph: true}
	for _, c := range []struct {
		name, text string
		opt        Options
		want       string
	}{
		{"g", "7 3000000000\n3000000000 2000000011\n", Options{}, "7 2000000011 3000000000 | 2000000011-3000000000 3000000000-7"},
		{"g", "1 2\n4294967297 3\n", Options{}, "1 2 3 4294967297 | 1-2 3-4294967297"},
		{"g", "4294967293 4294967294\n4294967295 0\n", Options{}, "0 4294967293 4294967294 4294967295 | 0-4294967295 4294967293-4294967294"},
		{"g", "0 18446744073709551615\n", Options{}, "0 18446744073709551615 | 0-18446744073709551615"},
		{"g", "99999 1e+05\n100000 5\n", Options{}, "5 99999 100000 | 100000-5 100000-99999"},
		{"g", "# Nodes: 3 Edges: 2\n10 20\n20 30\n", Options{}, "10 20 30 | 10-20 20-30"},
		{"g", "0 1 0.5\n1 2 7\n", Options{}, "0 1 2 | 0-1 1-2"},
		{"g", "0\t1\t0.5\r\n1\t2\t7", Options{}, "0 1 2 | 0-1 1-2"},
		{"g", "0 1\n1 0\n1 2\n2 1\n", Options{}, "0 1 2 | 0-1 1-2"},
		{"g", "0 1\n0 1\n1 2\n", Options{}, "0 1 2 | 0-1 1-2"},
		{"g", "0 1\n0 1\n1 2\n", multigraph, "0 1 2 | 0=1 1-2"},
		{"g", "0 1\n1 0\n1 2\n2 2\n2 2\n", multigraph, "0 1 2 | 0=1 1-2"},
		{"g", "4 4\n", Options{}, "4 | "},
		{"g", "# no edges\n", Options{}, " | "},
		{"g", "1 2\n", Options{Reading: Reading{Vertices: "1..4"}}, "1 2 3 4 | 1-2"},
		{"g", "9000000000 9000000002\n", Options{Reading: Reading{Vertices: "9000000000..9000000002"}}, "9000000000 9000000001 9000000002 | 9000000000-9000000002"},
		{"g.csv", "src,dst\n7,007\n10,x\n", Options{Reading: Reading{IDs: "text"}}, "007 10 7 x | 007-7 10-x"},
		{"g.graph", "4 2\n2\n1 3\n2\n\n", multigraph, "1 2 3 4 | 1-2 2-3"},
		{"g.graph", "3 3\n2 2\n1 1 3\n2\n", multigraph, "1 2 3 | 1=2 2-3"},
		{"g.mtx", "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", Options{}, "col:1 col:2 row:1 | col:1-row:1"},
	} {
		t.Run(c.text, func(t *testing.T) {
			path, _ := converted(t, c.opt, writeFile(t, t.TempDir(), c.name, c.text))
			if got := spell(t, path).String(); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestPartsDoNotRunTogether(t *testing.T) {
	dir := t.TempDir()
	parts := []string{writeFile(t, dir, "part-0", "0 1"), writeFile(t, dir, "part-1", "1 2")}
	writeFile(t, dir, "_SUCCESS", "")
	for _, inputs := range [][]string{parts, {dir}} {
		path, _ := converted(t, Options{}, inputs...)
		if got := spell(t, path).String(); got != "0 1 2 | 0-1 1-2" {
			t.Errorf("%v gives %s", inputs, got)
		}
	}
}

func TestBadInputLeavesNoOutput(t *testing.T) {
	const matrix = "%%MatrixMarket matrix coordinate pattern symmetric\n"
	for _, c := range []struct {
		text string
		opt  Options
		want []string
	}{
		{"# c\n0 1\noops\n1 2\n", Options{}, []string{"input.txt", "3", "oops"}},
		{matrix + "9 9 57\n2 1\n3 1\n", Options{}, []string{"57", " 2"}},
		{matrix + "5000000000 5000000000 1\n2 1\n", Options{}, []string{"5000000000", "4294967294"}},
		{matrix + "3000000000 3000000000 1\n2 1\n", Options{Multigraph: true}, []string{"multigraph", "2147483647"}},
		{matrix + "4000000000 4000000000 1\n2 1\n", Options{Memory: 1 << 30}, []string{"not enough memory", "4000000000 vertices"}},
		{"0 1\n", Options{Memory: 1 << 20}, []string{"not enough memory", "give it"}},
		{"0 1\n", Options{TempDir: "no/such/folder"}, []string{"no/such/folder"}},
		{"0 1\n", Options{Reading: Reading{Header: true, NoHeader: true}}, []string{"--no-header"}},
	} {
		dir := t.TempDir()
		_, err := Files(t.Context(), []string{writeFile(t, dir, "input.txt", c.text)}, filepath.Join(dir, "graph.bin"), c.opt)
		for _, want := range c.want {
			if err == nil || !strings.Contains(strings.ReplaceAll(err.Error(), dir, ""), want) {
				t.Errorf("%q gives the error %v, which lacks %q", c.text, err, want)
			}
		}
		if left := names(t, dir); !slices.Equal(left, []string{"input.txt"}) {
			t.Errorf("%q leaves %v", c.text, left)
		}
	}
}

func TestMultigraphRefusesMixedConventions(t *testing.T) {
	dir := t.TempDir()
	inputs := []string{writeFile(t, dir, "a.graph", "2 1\n2\n1\n"), writeFile(t, dir, "b.el", "1 2\n")}
	_, err := Files(t.Context(), inputs, filepath.Join(dir, "graph.bin"), Options{Multigraph: true})
	if err == nil || !strings.Contains(err.Error(), "both ends") {
		t.Errorf("the error is %v", err)
	}
}

func TestOutputMayNotBeAnInput(t *testing.T) {
	input := writeFile(t, t.TempDir(), "edges", "0 1\n")
	if _, err := Files(t.Context(), []string{input}, input, Options{}); err == nil || string(readFile(t, input)) != "0 1\n" {
		t.Errorf("the error is %v, and the input is now %q", err, readFile(t, input))
	}
}

func TestCancelLeavesNothing(t *testing.T) {
	input := writeFile(t, t.TempDir(), "edges", randomEdges(1, 1000, 20000, idKinds["sparse 64-bit"]).text())
	for _, step := range []Step{StepReading, StepSorting, StepWriting} {
		dir := t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Files(ctx, []string{input}, filepath.Join(dir, "graph.bin"), withSmallRuns(Options{
			TempDir: dir,
			Progress: func(p Progress) {
				if left := names(t, dir); len(left) > 0 && runtime.GOOS == "linux" {
					t.Errorf("a kill while %s would leave %v", p.Step, left)
				}
				if p.Step == step {
					cancel()
				}
			},
		}))
		cancel()
		if left := names(t, dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
			t.Errorf("cancelling while %s gives %v and leaves %v", step, err, left)
		}
	}
}

// The first advice must be enough, however little was given and wherever the ids lie.
func TestMemoryErrorNamesACeilingThatWorks(t *testing.T) {
	t.Parallel()
	const edges = 120_000
	late := func(i int) int { return max(0, i-edges/4) }
	for name, line := range map[string]func(i int) string{
		"sparse":      func(i int) string { return fmt.Sprint(i<<33, " ", i<<33+1) },
		"thin":        func(i int) string { return fmt.Sprint(i*30_011, " ", i*30_011+1) },
		"late labels": func(i int) string { return fmt.Sprintf("a%d b%d", late(i), late(i)) },
		"last label":  func(i int) string { return fmt.Sprint(2*i, " ", 2*i+1, strings.Repeat("x", (i+1)/edges)) },
		"long labels": func(i int) string { return fmt.Sprint("a", i, " b", strings.Repeat("x", i%2000/1999*100_000), i) },
	} {
		text := rows(edges, func(i int) string { return line(i) + "\n" })
		input := writeFile(t, t.TempDir(), "edges.gz", gzipped(t, text))
		for memory, input := range map[uint64]string{1: input, 29 << 20: "-"} {
			opt := Options{Memory: memory, Threads: 2, Stdin: strings.NewReader(text), Reading: Reading{NoHeader: true}}
			_, err := Files(t.Context(), []string{input}, filepath.Join(t.TempDir(), "graph.bin"), opt)
			refusal, ok := errors.AsType[*MemoryError](err)
			if !ok || refusal.Projected != refusal.Needed || refusal.Needed > 100<<20 {
				t.Fatalf("%s in %d bytes: %v", name, memory, err)
			}
			opt.Memory, opt.Stdin = refusal.Needed, strings.NewReader(text)
			if _, report := converted(t, opt, input); math.Abs(float64(refusal.Vertices)/float64(report.Vertices)-1) > 0.25 {
				t.Errorf("%s has %d vertices: %v", name, report.Vertices, refusal)
			}
		}
	}
}

// The ids go uncounted if unpacking them would break a ceiling that a conversion can hold.
func TestCountingKeepsToTheCeiling(t *testing.T) {
	t.Parallel()
	var packed bytes.Buffer
	w, err := xz.NewWriter(&packed)
	check(t, err)
	_, err = w.Write([]byte("a b\n"))
	check(t, cmp.Or(err, w.Close()))
	input := writeFile(t, t.TempDir(), "edges.xz", packed.String())
	for memory, counted := range map[uint64]uint64{1: 2, 30 << 20: 0} {
		_, err := Files(t.Context(), []string{input}, filepath.Join(t.TempDir(), "graph.bin"), Options{Memory: memory, Threads: 1})
		if refusal, ok := errors.AsType[*MemoryError](err); !ok || refusal.Vertices != counted {
			t.Errorf("%d bytes: %v", memory, err)
		}
	}
}

// Job scripts hold such numbers. Each is the least, in steps of 64 KiB, that releases 1 and 2 took.
func TestReleasedCeilingsAreEnough(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		row   string
		shift int
		steps uint64
	}{{"%d %d\n", 0, 430}, {"%d %d\n", 33, 459}, {"v%d w%d\n", 0, 453}} {
		text := rows(20_000, func(i int) string { return fmt.Sprintf(c.row, i<<c.shift, i*7%20_011) })
		converted(t, Options{Memory: c.steps << 16, Threads: 2, Reading: Reading{NoHeader: true}}, writeFile(t, t.TempDir(), "edges.txt", text))
	}
}

func TestMirroredArcsAreNotParallel(t *testing.T) {
	arcs := randomEdges(5, 200, 20000, idKinds["consecutive"])
	lines := []string{"p sp 210 20000"}
	seen, want := map[[2]string]bool{}, map[[2]string]bool{}
	for _, arc := range arcs {
		if seen[arc] && arc[0] != arc[1] {
			want[unordered(arc[0], arc[1])] = true
		}
		seen[arc], lines = true, append(lines, "a "+arc[0]+" "+arc[1]+" 1")
	}
	input := writeFile(t, t.TempDir(), "roads.gr", strings.Join(lines, "\n"))
	path, _ := converted(t, withSmallRuns(Options{Multigraph: true}), input)
	if got := spell(t, path).parallel; !maps.Equal(got, want) {
		t.Errorf("%d edges are marked, want %d, or other ones", len(got), len(want))
	}
}
