package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// cells splits the lines of a table that has no quotes.
func cells(text string) (rows [][]string) {
	for row := range strings.Lines(text) {
		rows = append(rows, strings.Fields(row))
	}
	return rows
}

// smallGraph is a graph in memory whose ids are 10 times its vertices.
type smallGraph struct {
	n        int
	edges    [][2]int // sorted
	directed bool
}

func newSmallGraph(t *testing.T, seed uint64, directed bool) (g smallGraph, dir string) {
	rng, text := rand.New(rand.NewPCG(seed, 1)), ""
	g = smallGraph{n: 30, directed: directed}
	for u := range g.n {
		text += fmt.Sprintln(10*u, 10*u)
		for v := range g.n {
			// Most edges stay within one of three interleaved groups.
			if u != v && (directed || u < v) && (u%3 == v%3 && rng.IntN(5) == 0 || rng.IntN(900) == 0) {
				g.edges, text = append(g.edges, [2]int{u, v}), text+fmt.Sprintln(10*u, 10*v)
			}
		}
	}
	dir = t.TempDir()
	writeFile(t, dir, "g.txt", text)
	line(t, dir, fmt.Sprint("convert g.txt --directed=", directed)).exits(0)
	return g, dir
}

// reaches reports whether a path leads from u to v by the edges that are open.
func (g smallGraph) reaches(u, v int, bothWays bool, open func(e [2]int) bool) bool {
	seen := map[int]bool{u: true}
	for size := 0; size < len(seen); {
		size = len(seen)
		for _, e := range g.edges {
			if (seen[e[0]] || bothWays && seen[e[1]]) && open(e) {
				seen[e[0]], seen[e[1]] = true, true
			}
		}
	}
	return seen[v]
}

// parts follows the definitions, and gives the parts in lexicographic order.
func (g smallGraph) parts(by string) (parts [][]int) {
	all := func([2]int) bool { return true }
	if by == byBiconnected {
		// A vertex is in the block of an edge if no one other vertex parts them.
		for _, e := range g.edges {
			var block []int
			for v := range g.n {
				parted := false
				for cut := 0; cut < g.n && !parted; cut++ {
					end := e[0]
					if cut == end {
						end = e[1]
					}
					parted = cut != v && !g.reaches(end, v, true, func(e [2]int) bool { return e[0] != cut && e[1] != cut })
				}
				if !parted {
					block = append(block, v)
				}
			}
			parts = append(parts, block)
		}
	}
	noBridge := map[[2]int]bool{}
	for _, e := range g.edges {
		noBridge[e] = g.reaches(e[0], e[1], true, func(other [2]int) bool { return other != e })
	}
	for u := 0; u < g.n && by != byBiconnected; u++ {
		var part []int
		for v := range g.n {
			if by == byComponent && g.reaches(u, v, true, all) ||
				by == byStrong && g.reaches(u, v, false, all) && g.reaches(v, u, false, all) ||
				by == byTwoEdge && g.reaches(u, v, true, func(e [2]int) bool { return noBridge[e] }) {
				part = append(part, v)
			}
		}
		parts = append(parts, part)
	}
	slices.SortFunc(parts, slices.Compare)
	return slices.CompactFunc(parts, slices.Equal)
}

// lossless is what --lossless lists for these parts.
func (g smallGraph) lossless(parts ...[]int) (text string) {
	isolated := map[int]bool{}
	for _, v := range slices.Concat(parts...) {
		isolated[v] = true
	}
	for _, e := range g.edges {
		if slices.ContainsFunc(parts, func(part []int) bool { return slices.Contains(part, e[0]) && slices.Contains(part, e[1]) }) {
			text += fmt.Sprintf("%d\t%d\n", 10*e[0], 10*e[1])
			maps.DeleteFunc(isolated, func(v int, _ bool) bool { return v == e[0] || v == e[1] })
		}
	}
	for _, v := range slices.Sorted(maps.Keys(isolated)) {
		text += fmt.Sprintf("%d\t%[1]d\n", 10*v)
	}
	return text
}

func TestExtractMatchesTheDefinitions(t *testing.T) {
	t.Parallel()
	for seed, by := range []string{byComponent, byComponent, byTwoEdge, byStrong, byBiconnected, byStrong, byTwoEdge, byComponent, byBiconnected} {
		g, dir := newSmallGraph(t, uint64(seed), seed%2 == 1)
		parts := g.parts(by)
		those := func(keep func(part []int) bool) string {
			return g.lossless(slices.DeleteFunc(slices.Clone(parts), func(part []int) bool { return !keep(part) })...)
		}
		want := map[string]string{"--largest": g.lossless(slices.MaxFunc(parts, func(a, b []int) int { return len(a) - len(b) }))}
		if by != byBiconnected {
			want[""] = g.lossless(parts...)
			want["--min-size 3"] = those(func(part []int) bool { return len(part) >= 3 })
			want["--max-size 9"] = those(func(part []int) bool { return len(part) <= 9 })
			want["--containing 70 --containing 20"] = those(func(part []int) bool { return slices.Contains(part, 7) || slices.Contains(part, 2) })
		}
		for flags, text := range want {
			out := line(t, dir, "extract g.bin --lossless -o - --by "+by+" "+flags)
			if text == "" {
				out.exits(exitFailure, "the selection is empty")
			} else if out.exits(0).stdout != text {
				t.Errorf("seed %d, --by %s %s:\n%s\nwant\n%s", seed, by, flags, out.stdout, text)
			}
		}
		if by == byBiconnected {
			continue
		}
		line(t, dir, "extract g.bin -o all.bin --by "+by).exits(0)
		line(t, dir, "extract g.bin -o new/shards --shards 3 --by "+by).exits(0)
		line(t, dir, fmt.Sprint("convert new/shards -o merged.bin --directed=", g.directed)).exits(0)
		if readFile(t, dir, "all.bin") != readFile(t, dir, "merged.bin") || line(t, dir, "export all.bin --lossless").exits(0).stdout != want[""] {
			t.Errorf("seed %d, --by %s: the graph file or the merged shards differ from the list", seed, by)
		}
	}
}

func TestExtractKeepsWhatAGraphFileKnows(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "all.csv", "source,target\nann,1\nann,1\n\"bo, jr\",1\ncy,2\ndi,3\n")
	writeFile(t, dir, "some.csv", "source,target,score\nann,1,1\nann,1,1\n\"bo, jr\",1,1\ndi,2,0\n")
	writeFile(t, dir, "keep.txt", "right:2\nleft:bo, jr\nleft:ann\nright:1\nleft:di\n")
	const flags = " --directed --multigraph --bipartite"
	line(t, dir, "convert some.csv --min score=1"+flags).exits(0)
	line(t, dir, "extract all.csv --keep keep.txt -o kept.bin"+flags).exits(0)
	if readFile(t, dir, "kept.bin") != readFile(t, dir, "some.bin") {
		t.Errorf("the subgraph is\n%s", line(t, dir, "export kept.bin --lossless").stdout)
	}
	// An edge list is what export makes of the graph file.
	line(t, dir, "extract kept.bin -o pairs.u32.gz").exits(0)
	if got := decode[extractSummary](line(t, dir, "extract pairs.u32.gz --input-format u32 -o x.bin --json")); got.Edges != 2 {
		t.Errorf("compressed pairs give %+v", got)
	}
	for _, format := range []string{"tsv", "csv.gz", "parquet", "u32"} {
		line(t, dir, "export kept.bin -o want --format "+format).exits(0)
		line(t, dir, "extract all.csv --keep keep.txt -o got."+format+flags).exits(0, "here 2 of 5", "--lossless")
		line(t, dir, "extract kept.bin --shards 1 -o shards --format "+format).exits(0)
		if want := readFile(t, dir, "want"); readFile(t, dir, "got."+format) != want || readFile(t, dir, "shards/shard-0."+format) != want {
			t.Errorf("%s differs from that of export", format)
		}
	}
}

func TestCondenseUsesTheNumbersOfAnalyze(t *testing.T) {
	t.Parallel()
	g, dir := newSmallGraph(t, 3, true)
	line(t, dir, "analyze g.bin -o tables").exits(0)
	vertices, want := cells(readFile(t, dir, "tables/vertices.tsv"))[1:], map[string]bool{}
	for _, e := range g.edges {
		if u, v := vertices[e[0]][2], vertices[e[1]][2]; u != v {
			want[u+"\t"+v+"\n"] = true
		}
	}
	got := decode[extractSummary](line(t, dir, "extract g.bin --condense -o dag.bin --json"))
	list := line(t, dir, "extract g.bin --condense -o -").exits(0).stdout
	if !slices.Equal(slices.Sorted(strings.Lines(list)), slices.Sorted(maps.Keys(want))) || list != line(t, dir, "export dag.bin").stdout ||
		int(got.Vertices) != len(g.parts(byStrong)) || int(got.Edges) != len(want) || len(want) == 0 {
		t.Errorf("%+v, with the arcs\n%swant %v", got, list, want)
	}
}

func TestShardsReplaceOnlyShards(t *testing.T) {
	t.Parallel()
	dir := converted(t, "1 2\n3 4\n4 5\n6 6\n")
	line(t, dir, "extract g.bin --shards 12 -o out").exits(0, "9 of the 12 shards are empty")
	line(t, dir, "analyze out/shard-11.bin").exits(0)
	line(t, dir, "extract out/shard-0.bin --shards 2 -o out").exits(exitUsage, "also the input")
	got := decode[extractSummary](line(t, dir, "extract g.bin --min-size 2 --shards 2 -o out/ --format csv --json"))
	const names, parts = "_parts.tsv shard-0.csv shard-1.csv", "component shard size edges first_vertex\n0 1 2 1 1\n1 0 3 2 3\n"
	if listing(t, dir+"/out") != names || strings.ReplaceAll(readFile(t, dir, "out/_parts.tsv"), "\t", " ") != parts || fmt.Sprint(got.Parts, got.ShardEdges) != "2 [2 1]" {
		t.Errorf("%+v in %s", got, listing(t, dir+"/out"))
	}
	line(t, dir, "extract g.bin --min-size 9 --shards 2 -o out").exits(exitFailure, "the sizes run from 1 to 3")
	for _, name := range []string{"shard-0.dfs.tsv", "shard-2.tsv", "shard-3.csv.log", "notes", ".hidden"} {
		writeFile(t, dir, "out/"+name, "the user's")
		line(t, dir, "extract g.bin --shards 2 -o out").exits(exitFailure, "more than earlier shards")
		if err := os.Remove(filepath.Join(dir, "out", name)); err != nil {
			t.Fatal(err)
		}
	}
	if listing(t, dir+"/out") != names || listing(t, dir) != "edges.txt g.bin out" {
		t.Errorf("failures left %s, and %s", listing(t, dir), listing(t, dir+"/out"))
	}
}

func TestExtractAndExportRefuse(t *testing.T) {
	t.Parallel()
	dir := converted(t, triangle)
	line(t, dir, "convert edges.txt --directed -o d.bin").exits(0)
	line(t, dir, "run g.bin -o tree").exits(0)
	writeFile(t, dir, "keep", "1\n9\n")
	writeFile(t, dir, "none", "")
	for status, cases := range map[int]map[string]string{exitUsage: {
		"extract g.bin --largest":                            "missing -o",
		"extract g.bin -o g.bin":                             "also the input",
		"extract g.bin -o keep --keep keep":                  "also the input",
		"extract - -o x --keep -":                            "both come from standard input",
		"extract g.bin -o x --keep keep --largest":           "--keep and --largest contradict",
		"extract d.bin -o x --condense --shards 2":           "--condense and --shards contradict",
		"extract d.bin -o x --condense --by component":       "--condense and --by component contradict",
		"extract g.bin -o x --largest --containing 1":        "--largest and --containing contradict",
		"extract g.bin -o x --min-size 3 --max-size 2":       "contradict",
		"extract g.bin -o x --by biconnected":                "needs --largest",
		"extract g.bin -o x --by biconnected --containing 1": "overlap",
		"extract g.bin -o x --by strong":                     "convert it with --directed",
		"extract g.bin -o x --condense":                      "convert it with --directed",
		"extract d.bin -o x --by two-edge":                   "convert it without --directed",
		"extract g.bin -o x --shards 70000":                  "over the limit",
		"extract g.bin -o - --shards 2":                      "folder",
		"extract g.bin -o . --shards 2":                      "folder",
		"extract g.bin -o keep --shards 2":                   "folder",
		"extract g.bin -o x.bin.gz":                          "compressed inside",
		"extract g.bin -o x --format xml":                    "want one of",
		"export g.bin -o x --only back":                      "needs --tree",
		"export g.bin -o x --tree tree --only side":          "tree, back, forward or cross",
		"export g.bin -o x --tree tree --only cross":         "needs a directed graph",
		"export g.bin -o x --tree tree --lossless":           "contradict",
		"export g.bin -o x --tree tree --format u32":         "--only",
		"export g.bin -o tree --tree tree":                   "also the input",
		"extract g.bin -o x --checkpoint-interval 1m":        "needs --checkpoint",
	}, exitFailure: {
		"extract g.bin -o x --containing 9":        `--containing "9" is not a vertex of the graph, whose ids run from "0" to "2"`,
		"extract g.bin -o x --keep keep":           `keep: line 2: "9" is not a vertex`,
		"extract g.bin -o x --keep none":           "none lists no vertex",
		"extract g.bin -o x --tmp missing":         "scratch file in missing",
		"extract g.bin -o x --keep missing":        "missing",
		"extract g.bin -o x --shards 2 --memory 9": "not enough memory",
		"export g.bin --tree tree --memory 9":      "not enough memory",
	}} {
		for words, phrase := range cases {
			line(t, dir, words).exits(status, phrase)
		}
	}
	if got := listing(t, dir); got != "d.bin edges.txt g.bin keep none tree" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestExportTree(t *testing.T) {
	t.Parallel()
	dir := converted(t, "1 2\n2 3\n3 1\n1 3\n1 4\n4 3\n")
	line(t, dir, "convert edges.txt --directed -o d.bin").exits(0)
	writeFile(t, dir, "arcs", "1 1\n2 1\n3 2\n4 1\n")
	writeFile(t, dir, "path", "4 3\n3 2\n2 1\n1 1\n")
	writeFile(t, dir, "unseen", "1 1\n3 1\n2 3\n4 2\n") // no edge shows it to be wrong
	for words, want := range map[string]string{
		"d.bin --tree arcs --format csv":             "source,target,kind\n1,2,tree\n1,3,forward\n1,4,tree\n2,3,tree\n3,1,back\n4,3,cross\n",
		"d.bin --tree arcs --only back,cross":        "3\t1\tback\n4\t3\tcross\n",
		"d.bin --tree arcs --only back --format u32": "\x02\x00\x00\x00\x00\x00\x00\x00",
		"g.bin --tree path":                          "1\t2\ttree\n1\t3\tback\n1\t4\tback\n2\t3\ttree\n3\t4\ttree\n",
	} {
		if got := line(t, dir, "export "+words).exits(0).stdout; got != want {
			t.Errorf("%s gives %q", words, got)
		}
	}
	line(t, dir, "export g.bin --tree arcs --only tree -o out").exits(exitNotForest, "(3, 4) is a cross edge")
	line(t, dir, "export g.bin --tree unseen -o out.parquet").exits(exitNotForest, "(4, 2) is not in the graph")
	line(t, dir, "export d.bin --tree path -o out").exits(exitNotForest, "preorder")
	if got := listing(t, dir); strings.Contains(got, "out") {
		t.Errorf("a wrong forest left %s", got)
	}
}

// publicGraphs gives each row of a folder's expected.tsv, by the names of its columns.
func publicGraphs(t *testing.T, folder string) (rows []map[string]string) {
	data := filepath.Join(os.Getenv("SDFS_TEST_DATA"), folder)
	text, err := os.ReadFile(filepath.Join(data, "expected.tsv"))
	if err != nil || testing.Short() {
		t.Skip("needs SDFS_TEST_DATA, and no -short")
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[strings.Split(lines[0], "\t")[i]] = cell
		}
		row["path"] = filepath.Join(data, row["file"])
		if edges, _ := strconv.Atoi(row["edges"]); edges < 500_000 || os.Getenv("SDFS_TEST_LARGE") != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestPartsOfPublicGraphs(t *testing.T) {
	t.Parallel()
	for _, want := range publicGraphs(t, "graphs") {
		dir := t.TempDir()
		sdfs(t, dir, "convert", want["path"], "-o", "g.bin").exits(0)
		all := decode[extractSummary](line(t, dir, "extract g.bin --shards 4 -o shards --json"))
		cut := decode[extractSummary](line(t, dir, "extract g.bin --by two-edge -o cut.bin --json"))
		if got := fmt.Sprint(all.Vertices, all.Edges, all.Parts, cut.Parts, all.Edges-cut.Edges); got !=
			strings.Join([]string{want["vertices"], want["edges"], want["components"], want["two_edge_components"], want["bridges"]}, " ") {
			t.Errorf("got %s for %v", got, want)
		}
	}
}

func TestPartsOfPublicDirectedGraphs(t *testing.T) {
	t.Parallel()
	for _, want := range publicGraphs(t, "directed") {
		dir := t.TempDir()
		sdfs(t, dir, "convert", "--directed", want["path"], "-o", "g.bin").exits(0)
		weak := decode[extractSummary](line(t, dir, "extract g.bin -o weak.bin --json"))
		line(t, dir, "extract g.bin --by strong --largest -o core.bin").exits(0)
		line(t, dir, "extract g.bin --condense -o dag.bin").exits(0)
		line(t, dir, "run g.bin -o tree").exits(0)
		back := decode[exportSummary](line(t, dir, "export g.bin --tree tree --only back -o back --json"))
		line(t, dir, "export g.bin --tree tree --only tree,forward,cross --format u32 -o rest").exits(0)
		core, dag := decode[directedSummary](line(t, dir, "analyze core.bin --json")), decode[directedSummary](line(t, dir, "analyze dag.bin --json"))
		rest := decode[directedSummary](line(t, dir, "analyze rest --input-format u32 --directed --json"))
		if got := fmt.Sprint(weak.Parts, core.Vertices, core.Strong, dag.Vertices, dag.LongestPath, dag.Acyclic, rest.Acyclic, rest.Edges+back.Edges); got !=
			strings.Join([]string{want["components"], want["largest_strong_component"], "1", want["strong_components"], want["longest_path"], "true true", want["edges"]}, " ") {
			t.Errorf("got %s for %v", got, want)
		}
	}
}
