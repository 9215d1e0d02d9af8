package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/paper"
)

// searchedTree runs g.bin with the flags, has verify accept the tree, and returns it.
func searchedTree(t *testing.T, dir, flags string) (string, runSummary) {
	t.Helper()
	summary := decode[runSummary](line(t, dir, "run g.bin -o tree.tsv --json "+flags))
	line(t, dir, "verify g.bin tree.tsv").exits(0)
	return readFile(t, dir, "tree.tsv"), summary
}

// denseGraph returns a folder whose g.bin takes several passes of several blocks at k=1.
func denseGraph(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 2000 -m 100000 -o g.bin").exits(0)
	return dir
}

func TestTreesOfSmallGraphs(t *testing.T) {
	t.Parallel()
	const twoTriangles = triangle + "10 11\n11 12\n10 12\n"
	for _, c := range []struct {
		edges, flags string
		roots        string // in the order listed
		rows, height int
	}{
		{"4 4\n", "", "4", 1, 0},
		{"0 1\n", "--root 1", "1", 2, 1},
		{"0 1\n0 2\n", "", "0", 3, 1},
		{"0 1\n0 2\n", "--root 2", "2", 3, 2},
		{"0 1\n2 3\n", "--root 3", "3 0", 4, 1},
		{triangle, "", "0", 3, 2},
		{twoTriangles, "--root 11", "11 0", 6, 2},
		{twoTriangles, "--root 11 --algo kpath", "11 0", 6, 2},
		{"7 3000000000\n3000000000 2000000011\n", "--root 2000000011", "2000000011", 3, 2},
		{"1 2\n4294967297 3\n", "--root 4294967297", "4294967297 1", 4, 1},
		{"source,target\nann,bob\nbob,cy\n", "--root cy", "cy", 3, 2},
	} {
		tree, summary := searchedTree(t, converted(t, c.edges), c.flags)
		roots := rootsOfPreorder(t, tree)
		if strings.Join(roots, " ") != c.roots || strings.Count(tree, "\n") != c.rows+1 ||
			int(summary.Height) != c.height || int(summary.Components) != len(roots) || summary.K != 5 {
			t.Errorf("%q %s: %+v\n%s", c.edges, c.flags, summary, tree)
		}
	}
}

// rootsOfPreorder checks a tree file's header, order and depths.
func rootsOfPreorder(t *testing.T, tree string) (roots []string) {
	t.Helper()
	rows, ok := strings.CutPrefix(tree, "vertex\tparent\tdepth\n")
	if !ok {
		t.Fatalf("no header in %q", tree)
	}
	var path []string
	for row := range strings.Lines(rows) {
		var vertex, parent string
		var depth int
		if _, err := fmt.Sscanf(row, "%s\t%s\t%d\n", &vertex, &parent, &depth); err != nil || depth > len(path) {
			t.Fatalf("row %q: %v", row, err)
		}
		path = append(path[:depth], vertex)
		if parent != path[max(depth-1, 0)] {
			t.Fatalf("row %q is not in preorder", row)
		}
		if depth == 0 {
			roots = append(roots, vertex)
		}
	}
	return roots
}

func TestEmptyGraph(t *testing.T) {
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 0 -m 0 -o g.bin").exits(0)
	for _, flags := range []string{"", "--verify --checkpoint c --memory 1G"} {
		if tree, _ := searchedTree(t, dir, flags); tree != "vertex\tparent\tdepth\n" {
			t.Errorf("got %q", tree)
		}
	}
	line(t, dir, "run g.bin --root 0").exits(exitFailure, "no vertices")
}

func TestStarOfATriangleExits3(t *testing.T) {
	dir := converted(t, triangle)
	writeFile(t, dir, "star.tsv", "0 0\n1 0\n2 0\n")
	if got := line(t, dir, "verify g.bin star.tsv").exits(exitNotForest, "(1, 2)").stdout; got != "" {
		t.Errorf("printed %q", got)
	}
	got := line(t, dir, "verify g.bin star.tsv --json").exits(exitNotForest, "(1, 2)").stdout
	if !strings.Contains(got, `"valid":false,"reason":"star.tsv: not a DFS forest: (1, 2) is a cross edge`) {
		t.Errorf("with --json: %q", got)
	}
	line(t, dir, "analyze g.bin --tree star.tsv").exits(exitNotForest)
}

func TestOnlyKRootAndSeedShapeTheTree(t *testing.T) {
	t.Parallel()
	dir := denseGraph(t)
	want, summary := searchedTree(t, dir, "-k 1")
	if len(rootsOfPreorder(t, want)) != 1 || summary.Passes < 2 || summary.PeakStoredEdges > uint64(summary.Vertices) {
		t.Fatalf("%+v", summary)
	}
	for _, flags := range []string{"--threads 1", "--threads 7", "--io read", "--io mmap --drop-cache", "--memory 1G", "--verify", "--checkpoint c"} {
		if got, _ := searchedTree(t, dir, "-k 1 "+flags); got != want {
			t.Errorf("%s changes the tree", flags)
		}
	}
	if got, _ := searchedTree(t, dir, "-k 1 --seed 9"); got == want {
		t.Error("--seed changes nothing")
	}
}

func TestEveryAlgorithm(t *testing.T) {
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 60 -m 200 -o g.bin").exits(0)
	for _, algorithm := range paper.Algorithms() {
		tree, summary := searchedTree(t, dir, "--root 7 --algo "+string(algorithm))
		if summary.Algorithm != string(algorithm) || rootsOfPreorder(t, tree)[0] != "7" || (summary.K == 5) != algorithm.UsesK() {
			t.Errorf("%+v", summary)
		}
	}
}

func TestManyPassesAreAnnouncedAndCanBeCapped(t *testing.T) {
	dir := denseGraph(t)
	line(t, dir, "run g.bin --algo simp-plain --max-passes 3").exits(exitFailure, "up to 1,999 passes", "after --max-passes 3")
	line(t, dir, "run g.bin -k 1 --max-passes 1").exits(exitFailure, "after --max-passes 1")
	if got := listing(t, dir); got != "g.bin" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestFormatsAndColumnsVerify(t *testing.T) {
	dir := converted(t, "1 2\n2 3\n")
	for _, name := range []string{"t.csv", "t.tsv.gz", "t.csv.zst", "t.parquet"} {
		line(t, dir, "run g.bin --columns subtree_size -o "+name).exits(0)
		line(t, dir, "verify g.bin "+name).exits(0)
	}
	if got := readFile(t, dir, "t.csv"); got != "vertex,parent,depth,subtree_size\n1,1,0,3\n2,1,1,2\n3,2,2,1\n" {
		t.Errorf("got %q", got)
	}
}
