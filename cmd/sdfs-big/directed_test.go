package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// dependencies has one cycle, a loop, a repeat and a part of its own.
const dependencies = "source,target\napp,db\napp,web\nweb,auth\nauth,db\ndb,log\nlog,auth\nlog,libc\nlibc,libc\napp,db\nx,y\n"

func directedGraph(t *testing.T) (dir string) {
	dir = t.TempDir()
	writeFile(t, dir, "deps.csv", dependencies)
	sdfs(t, dir, "convert", "--directed", "deps.csv").exits(0)
	return dir
}

func tabbed(text string) string {
	return strings.NewReplacer(" ", "\t", "|", "\n").Replace(text) + "\n"
}

func TestAnalyzeDirected(t *testing.T) {
	dir := directedGraph(t)
	d := decode[directedSummary](sdfs(t, dir, "analyze", "deps.bin", "-o", "out", "--dot", "out.dot", "--json"))
	got := fmt.Sprint(d.Vertices, d.Edges, d.Loops, d.Components, d.LargestWeak, d.Strong, d.LargestStrong, d.LongestPath, d.Acyclic, d.Cycle, d.Passes)
	if want := "8 8 1 2 6 6 3 3 false [auth db log] 1"; got != want {
		t.Errorf("the summary is %s, want %s", got, want)
	}
	for name, want := range map[string]string{
		"vertices":          "vertex component strong_component level|app 0 0 3|auth 0 2 1|db 0 2 1|libc 0 4 0|log 0 2 1|web 0 1 2|x 1 3 1|y 1 5 0",
		"components":        "component size edges first_vertex|0 6 7 app|1 2 1 x",
		"strong_components": "strong_component size level first_vertex|0 1 3 app|1 1 2 web|2 3 1 auth|3 1 1 x|4 1 0 libc|5 1 0 y",
		"topological_order": "vertex strong_component|app 0|web 1|auth 2|db 2|log 2|x 3|libc 4|y 5",
		"cycle":             "vertex|auth|db|log",
	} {
		if got := readFile(t, dir, "out/"+name+".tsv"); got != tabbed(want) {
			t.Errorf("%s:\n%s", name, got)
		}
	}
	if drawing := readFile(t, dir, "out.dot"); strings.Count(drawing, "subgraph") != 1 || strings.Count(drawing, " -> ") != 8 || strings.Count(drawing, "penwidth=3") != 3 {
		t.Errorf("the drawing is\n%s", drawing)
	}
	if text := sdfs(t, dir, "analyze", "--directed", "deps.csv").exits(0).stdout; !strings.Contains(text, "no: auth -> db -> log -> auth") {
		t.Errorf("no cycle in\n%s", text)
	}
}

func TestRunDirected(t *testing.T) {
	dir := directedGraph(t)
	for _, flags := range []string{"-o t.tsv --columns all", "-o t.parquet --algo simp", "-o t.dot --algo simp-plain", "-o t.csv.gz --root log"} {
		args := strings.Fields(flags)
		sdfs(t, dir, append([]string{"run", "deps.bin", "--verify"}, args...)...).exits(0)
		sdfs(t, dir, "verify", "deps.bin", args[1]).exits(0)
	}
	if got := sdfs(t, dir, "run", "deps.bin", "--root", "y", "-o", "-").exits(0).stdout; !strings.HasPrefix(got, tabbed("vertex parent depth|y y 0|app app 0")) {
		t.Errorf("the tree is\n%s", got)
	}
	for _, command := range []string{"run", "analyze"} {
		sdfs(t, dir, command, "deps.bin", "--algo", "kpath").exits(2, "kpath needs an undirected graph")
	}
	sdfs(t, dir, "run", "deps.bin", "--algo", "klev").exits(0, "method for directed graphs")
}

func TestVerifyDirectedNamesTheFault(t *testing.T) {
	dir := directedGraph(t)
	const below = "|log db|auth log|libc log"
	for rows, fault := range map[string]string{
		"app app|web app|db app" + below + "|x x|y x": "the arc web -> auth leads ahead",
		"app app|db app" + below + "|web app|x x|y y": "the arc x -> y leads ahead",
		"app app|db app" + below + "|web app|y y|x y": "the tree arc y -> x is not in the graph",
		"app app|db app|web app" + below + "|x x|y x": "not in preorder",
	} {
		writeFile(t, dir, "t.tsv", tabbed(rows))
		sdfs(t, dir, "verify", "deps.bin", "t.tsv").exits(3, fault)
	}
	sdfs(t, dir, "analyze", "deps.bin", "--tree", "t.tsv").exits(3)
	writeFile(t, dir, "t.tsv", tabbed("y y|x x|app app|db app"+below+"|web app"))
	sdfs(t, dir, "verify", "deps.bin", "t.tsv").exits(0)
}

func TestDirectedFilesKeepTheirArcs(t *testing.T) {
	dir := t.TempDir()
	for shape, strong := range map[string]uint32{"gnm -n 50 -m 2450": 1, "cycle -n 9": 1, "clique -n 40": 40, "rmat --scale 7 --edge-factor 2": 0} {
		sdfs(t, dir, append([]string{"generate"}, strings.Fields(shape+" --directed -o a.bin")...)...).exits(0)
		sdfs(t, dir, "export", "a.bin", "--lossless", "-o", "a.tsv").exits(0)
		sdfs(t, dir, "convert", "--directed", "a.tsv", "-o", "b.bin").exits(0)
		info := decode[infoSummary](sdfs(t, dir, "info", "b.bin", "--check", "--json"))
		a := decode[directedSummary](sdfs(t, dir, "analyze", "a.bin", "-k", "1", "--json"))
		if !info.Directed || info.Vertices != a.Vertices || info.Edges != a.Edges || info.Memory[0].AnalyzeBytes < a.PredictedRSS ||
			strong > 0 && a.Strong != strong || a.Acyclic != (strong == a.Vertices) {
			t.Errorf("%s: %+v became %+v", shape, a, info)
		}
	}
}

func TestArcsOfGFAComeWithAWarning(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "a.gfa", "S\ta\t*\nS\tb\t*\nL\ta\t+\tb\t+\t0M\nL\tb\t-\ta\t-\t0M\n")
	sdfs(t, dir, "convert", "--directed", "a.gfa").exits(0, "without its strands")
}

func TestExportSaysThatLoopsAreLost(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "a.txt", "1 2\n2 2\n3 3\n")
	sdfs(t, dir, "convert", "--directed", "a.txt").exits(0)
	sdfs(t, dir, "export", "a.bin", "--lossless").exits(0, "isolated vertex, 1 in all", "this graph's 2")
}

// The passes are at k = 5, and one more than a plain model of the method takes.
func TestPublicDirectedGraphs(t *testing.T) {
	data := filepath.Join(os.Getenv("SDFS_TEST_DATA"), "directed")
	expected, err := os.ReadFile(filepath.Join(data, "expected.tsv"))
	if err != nil || testing.Short() {
		t.Skip("needs SDFS_TEST_DATA, and no -short")
	}
	mostPasses := map[string][2]int{"cnr": {3, 9}, "cit": {6, 10}, "soc": {3, 6}, "wik": {4, 7}, "git": {5, 6}, "deb": {1, 1}}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		name, want, _ := strings.Cut(line, "\t")
		if strings.HasPrefix(name, "git-objects") && os.Getenv("SDFS_TEST_LARGE") == "" {
			continue
		}
		dir := t.TempDir()
		sdfs(t, dir, "convert", "--directed", filepath.Join(data, name), "-o", "g.bin").exits(0)
		d := decode[directedSummary](sdfs(t, dir, "analyze", "g.bin", "--json"))
		if got := tabbed(fmt.Sprint(d.Vertices, d.Edges, d.Components, d.Strong, d.LargestStrong, d.Acyclic, d.LongestPath)); got != want+"\n" {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
		run := decode[runSummary](sdfs(t, dir, "run", "g.bin", "--verify", "-o", os.DevNull, "--json"))
		t.Logf("%s: %d passes for the components, %d for the forest", name, d.Passes, run.Passes)
		if most, known := mostPasses[filepath.Base(name)[:3]]; known && (d.Passes > most[0] || run.Passes > most[1]) {
			t.Errorf("%s: too many passes", name)
		}
	}
}
