package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// kite is a triangle with a tail of two edges, and an isolated vertex.
const kite = "a b\nb c\nc a\nc d\nd e\nz z\n"

var kiteTables = map[string]string{
	"vertices": "vertex,component,two_edge_component,articulation_point,cuts_off\n" +
		"a,0,0,0,0\nb,0,0,0,0\nc,0,0,1,2\nd,0,1,1,1\ne,0,2,0,0\nz,1,3,0,0\n",
	"components":             "component,size,edges,first_vertex\n0,5,5,a\n1,1,0,z\n",
	"bridges":                "source,target,cuts_off\nc,d,2\nd,e,1\n",
	"articulation_points":    "vertex,cuts_off,pieces\nc,2,2\nd,1,2\n",
	"biconnected_components": "biconnected_component,vertex\n0,a\n0,b\n0,c\n1,c\n1,d\n2,d\n2,e\n",
	"odd_cycle":              "vertex\na\nb\nc\n",
}

func withKite(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	writeFile(t, dir, "kite.txt", kite)
	sdfs(t, dir, "convert", "kite.txt", "--no-header").exits(0)
	return dir
}

// findings returns the counts of a summary, as the columns of expected.tsv have them.
func findings(o outcome) string {
	o.t.Helper()
	summary := decode[map[string]any](o)
	var values []string
	for _, key := range []string{"vertices", "edges", "components", "bridges", "articulation_points", "biconnected_components", "two_edge_components"} {
		values = append(values, fmt.Sprintf("%.0f", summary[key]))
	}
	return fmt.Sprint(strings.Join(values, " "), " ", summary["bipartite"])
}

func TestAnalyzeTablesFromAnyTree(t *testing.T) {
	t.Parallel()
	dir := withKite(t)
	sources := [][]string{{"--root", "e", "-k", "1"}, {"--algo", "simp"}}
	for _, tree := range []string{"t.tsv.gz", "t.csv.zst", "t.parquet", "t.dot"} {
		sdfs(t, dir, "run", "kite.bin", "--root", "d", "-o", tree).exits(0)
		sources = append(sources, []string{"--tree", tree})
	}
	for i, source := range sources {
		out := fmt.Sprint("new/out", i)
		got := findings(sdfs(t, dir, append([]string{"analyze", "kite.bin", "--json", "-o", out, "--format", "csv"}, source...)...))
		if got != "6 5 2 2 2 3 4 false" {
			t.Errorf("%v: %s", source, got)
		}
		for name, want := range kiteTables {
			if got := readFile(t, filepath.Join(dir, out), name+".csv"); got != want {
				t.Errorf("%v, %s:\n%s", source, name, got)
			}
		}
	}
}

func TestAnalyzeSummaryRanks(t *testing.T) {
	dir := withKite(t)
	text := strings.Join(strings.Fields(sdfs(t, dir, "analyze", "kite.bin", "--top", "1").exits(0).stdout), " ")
	want := "components 2 (largest 5) by size 1 of size 1; 1 of size 2 to 9 biconnected components 3 (largest 3) 2-edge-connected components 4 (largest 3) " +
		"articulation points 2 c cuts off 2 bridges 2 c -- d cuts off 2 bipartite no: odd cycle a, b, c"
	if !strings.Contains(text, want) {
		t.Errorf("got %s", text)
	}
	drawing := sdfs(t, dir, "analyze", "kite.bin", "--dot", "-").exits(0, "bipartite").stdout
	if strings.Count(drawing, "penwidth=4") != 2 || strings.Count(drawing, "dashed") != 1 || !strings.Contains(drawing, "articulation point") {
		t.Errorf("want two bridges, one back edge and a legend in\n%s", drawing)
	}
}

func TestDrawingGoesIntoTheNewFolderOfTables(t *testing.T) {
	dir := withKite(t)
	line(t, dir, "analyze kite.bin -o out --dot out/kite.dot").exits(0)
	line(t, dir, "verify kite.bin out/kite.dot").exits(0)
}

func TestAnalyzeSmallCases(t *testing.T) {
	for _, c := range []struct{ edges, flag, want string }{
		{"0 1\n1 0\n1 2\n2 1\n", "-q", "3 2 1 2 1 2 3 true"},
		{"0 1\n0 1\n1 2\n", "-q", "3 2 1 2 1 2 3 true"},
		{"0 1\n0 1\n1 2\n", "--multigraph", "3 2 1 1 1 2 2 true"},
		{"0 1\n2 3\n", "-q", "4 2 2 2 0 2 4 true"},
		{"4 4\n", "-q", "1 0 1 0 0 0 1 true"},
		{"", "--vertices=0", "0 0 0 0 0 0 0 true"},
	} {
		dir := t.TempDir()
		writeFile(t, dir, "g.txt", c.edges)
		if got := findings(sdfs(t, dir, "analyze", "g.txt", "--json", "-o", "out", c.flag)); got != c.want {
			t.Errorf("%q %s: got %s, want %s", c.edges, c.flag, got, c.want)
		}
	}
}

func TestWrongTreesGiveNoAnswer(t *testing.T) {
	t.Parallel()
	dir := withKite(t)
	const tail = "d c\ne d\nz z\n"
	for _, c := range []struct {
		tree   string
		status int
		want   string
	}{
		{"a a\nb a\nc a\n" + tail, exitNotForest, "(b, c) is a cross edge"},
		{"a a\nb a\nc c\n" + tail, exitNotForest, "(a, c) is a cross edge: it joins two trees"},
		{"a a\nb a\nc b\nd c\ne d\nz e\n", exitNotForest, "the tree edge (z, e) is not in the graph"},
		{"a c\nb a\nc b\n" + tail, exitNotForest, "cycle through a and c"},
		{"a a\nb a\n" + tail, exitNotForest, `vertex "c" has no row`},
		{"a a\nb a\nc b\nc b\n" + tail, exitNotForest, "line 4"},
		{"a a\nb a\nc b\nq b\n" + tail, exitNotForest, `vertex "q" is not in the graph`},
		{"a a\nb\n", exitFailure, "line 2"},
	} {
		writeFile(t, dir, "tree.txt", c.tree)
		sdfs(t, dir, "verify", "kite.bin", "tree.txt").exits(c.status, "tree.txt", c.want)
		if o := sdfs(t, dir, "analyze", "kite.bin", "--tree", "tree.txt", "-o", "out").exits(c.status, "tree.txt", c.want); o.stdout != "" {
			t.Errorf("%q: an answer was printed: %s", c.tree, o.stdout)
		}
	}
	if got := listing(t, dir); got != "kite.bin kite.txt tree.txt" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestAnalyzeAndVerifyRefuseEarly(t *testing.T) {
	dir := withKite(t)
	sdfs(t, dir, "run", "kite.bin", "-o", "vertices.tsv").exits(0)
	sdfs(t, dir, "analyze", "kite.bin", "--tree", "vertices.tsv", "-o", ".").exits(exitUsage, "also the input")
	sdfs(t, dir, "analyze", "kite.bin", "-o", "-").exits(exitUsage, "folder")
	sdfs(t, dir, "analyze", "kite.bin", "-o", "out", "--format", "dot").exits(exitUsage, "--dot")
	sdfs(t, dir, "analyze", "kite.bin", "--format", "csv").exits(exitUsage, "needs -o")
	sdfs(t, dir, "analyze", "kite.bin", "-o", "kite.txt").exits(exitFailure, "kite.txt")
	sdfs(t, dir, "analyze", "kite.bin", "--tree", "vertices.tsv", "--memory", "1M").exits(exitFailure, "--memory")
	sdfs(t, dir, "verify", "-", "-").exits(exitUsage, "standard input")
	sdfs(t, dir, "verify", "kite.bin", "absent.tsv").exits(exitFailure, "absent.tsv")
	sdfs(t, dir, "verify", "kite.bin", "kite.bin").exits(exitFailure, "a graph file, not a tree")
}

// The expected figures were computed with igraph.
func TestAnalyzePublicGraphs(t *testing.T) {
	t.Parallel()
	data := os.Getenv("SDFS_TEST_DATA")
	if data == "" {
		t.Skip("SDFS_TEST_DATA is not set")
	}
	graphs, err := filepath.Abs(filepath.Join(data, "graphs"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range slices.Collect(strings.Lines(readFile(t, graphs, "expected.tsv")))[1:] {
		cells, dir := strings.Split(strings.TrimSpace(line), "\t"), t.TempDir()
		sdfs(t, dir, "convert", filepath.Join(graphs, cells[0]), "-o", "g.bin").exits(0)
		for _, k := range []string{"1", "5"} {
			if got, want := findings(sdfs(t, dir, "analyze", "g.bin", "-k", k, "--json")), strings.Join(cells[2:], " "); got != want {
				t.Errorf("%s, k=%s: got %s, want %s", cells[0], k, got, want)
			}
		}
	}
}
