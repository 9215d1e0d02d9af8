package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func save(t *testing.T, path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestWorstCasesTrapOnlyKPath(t *testing.T) {
	const n, k = 400, 2
	for _, g := range []graph{sortedClique(n), shallowTrap(n, k)} {
		kpath := must(measure(t.Context(), g, method{"kpath", k}, time.Hour))
		if kpath.passes < n/(10*k) || g.name == "shallow trap" && kpath.height > n/4 {
			t.Errorf("%s: kpath took %d passes for a height of %d", g.name, kpath.passes, kpath.height)
		}
		for _, algorithm := range []string{"klev-eager", defaultEngine} {
			if res := must(measure(t.Context(), g, method{algorithm, k}, time.Hour)); res.passes > kpath.passes/3 {
				t.Errorf("%s: %s took %d passes, kpath %d", g.name, algorithm, res.passes, kpath.passes)
			}
		}
	}
}

func TestRandomGraphIsSimpleAndSeeded(t *testing.T) {
	g := randomGraph(30, 400, 1)
	if distinct := len(gen.Simple("", 30, slices.Clone(g.edges)).Edges); distinct != 400 {
		t.Errorf("%d distinct edges, want 400", distinct)
	}
	if g.fingerprint != randomGraph(30, 400, 1).fingerprint || g.fingerprint == randomGraph(30, 400, 2).fingerprint {
		t.Error("the graph does not follow its seed")
	}
}

func TestKonectFilesKeepTheirOrder(t *testing.T) {
	const text = "% sym unweighted\n70 9 \n9 9\n3\t70 1\n"
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	archive := tar.NewWriter(zip)
	for _, name := range []string{"x/README", "x/out.x"} {
		content := map[string]string{"x/README": "words", "x/out.x": text}[name]
		if err := archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}); err != nil {
			t.Fatal(err)
		}
		must(archive.Write([]byte(content)))
	}
	if err := errors.Join(archive.Close(), zip.Close()); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	save(t, filepath.Join(dir, "out.another"), text)
	save(t, filepath.Join(dir, "download.tsv.douban.tar.gz"), packed.String())
	files := must(findGraphs(dir))
	if len(files) != 2 || files[0].name != "Douban" || files[1].name != "another" {
		t.Fatalf("found %+v", files)
	}
	for _, file := range files {
		if g := must(file.load()); g.n != 3 || !slices.Equal(g.edges, []core.Edge{edge(2, 1), edge(0, 2)}) {
			t.Errorf("%s: %+v", file.path, g)
		}
	}
	for text, want := range map[string]string{"1 2\n3\n": "line 2", "1 x\n": "line 1", "% bip unweighted\n1 1\n": "bipartite"} {
		if _, err := readEdges(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestRunsAreReusedUntilTheLimitRises(t *testing.T) {
	path := filepath.Join(t.TempDir(), "runs.csv")
	star := newGraph("star", 1e6, gen.Star(1e6).Collect("").Edges) // Simp would scan 10^12 edges
	for i, step := range []struct {
		g        graph
		limit    time.Duration
		redo     []string
		recorded int
	}{
		{star, time.Millisecond, nil, 1},
		{star, time.Millisecond, nil, 1},
		{star, 2 * time.Millisecond, nil, 2},
		{sortedClique(9), time.Hour, nil, 3},
		{sortedClique(9), 2 * time.Hour, []string{"kpath"}, 3},
		{sortedClique(9), time.Hour, []string{"simp"}, 1},
	} {
		runs := must(openRunner(path, step.limit, step.redo))
		res := must(runs.run(t.Context(), step.g, method{"simp", 0}))
		if err := runs.close(); err != nil {
			t.Fatal(err)
		}
		if stopped := step.g.name == "star"; res.finished == stopped || strings.Contains(res.String(), "limit") != stopped {
			t.Errorf("step %d: %v", i, res)
		}
		text := string(must(os.ReadFile(path)))
		if recorded := strings.Count(text, "\n") - 1; recorded != step.recorded {
			t.Errorf("step %d: %d runs recorded, want %d", i, recorded, step.recorded)
		}
		save(t, path, text+"a line cut sho")
	}
}

func TestSweepWritesMeansAndPlots(t *testing.T) {
	c := config{out: t.TempDir(), doc: filepath.Join(t.TempDir(), "page.md"), seeds: 2}
	runs := must(openRunner(filepath.Join(c.out, "runs.csv"), time.Hour, nil))
	defer runs.close()
	runs.known[runKey{randomGraph(20, 20, 1).fingerprint, method{"simp-plain", 0}}] = result{passes: 4, limit: 1e9}
	s := sweep{name: "small", panels: []panel{{curves: []curve{
		newCurve("simp-plain", []int{10, 20}, func(n int) (int, int, int) { return n, n, 0 }),
	}}}}
	if err := c.sweep(t.Context(), runs, s); err != nil {
		t.Fatal(err)
	}
	const want = "simp-plain,0,10,10,2,0,9.00,9,9\nsimp-plain,0,20,20,2,1,11.50,4,19\n"
	if got := string(must(os.ReadFile(filepath.Join(c.out, "small.csv")))); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if _, err := png.Decode(bytes.NewReader(must(os.ReadFile(filepath.Join(filepath.Dir(c.doc), "img", "small.png"))))); err != nil {
		t.Error(err)
	}
}

func TestTableTakesItsPlaceInThePage(t *testing.T) {
	small := table{"small", [][]string{{"a", "b"}, {"1", "2"}}}
	const before, after = "text\n<!-- table: small -->\n", "<!-- end of table -->\nmore"
	if got, want := must(small.replaceIn(before+"old\n"+after)), before+"\n| a | b |\n|---|--:|\n| 1 | 2 |\n\n"+after; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := small.replaceIn("text\n" + after); err == nil {
		t.Error("a page with no place for the table was accepted")
	}
}
