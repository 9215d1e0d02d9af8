package convert

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// arcsOf lists the arcs of a graph file as a>b, and then the parallel ones as a=b.
func arcsOf(t *testing.T, path string) []string {
	t.Helper()
	content := readFile(t, path)
	file, err := binfmt.OpenAny(bytes.NewReader(content), int64(len(content)))
	check(t, err)
	ids, err := file.IDs()
	check(t, err)
	var arcs []string
	decoder := file.NewDecoder(bytes.NewReader(content))
	marks, _ := file.ParallelBlocks()
	for i, block := range slices.Concat(file.EdgeBlocks(), marks) {
		link := ">"
		if i >= len(file.EdgeBlocks()) {
			link = "="
		}
		edges, err := decoder.Edges(&block, nil)
		check(t, err)
		for _, e := range edges {
			arcs = append(arcs, ids.Name(e.U)+link+ids.Name(e.V))
		}
	}
	return arcs
}

func TestRowsThatSayTheyAreUndirected(t *testing.T) {
	type edge struct{ Source, Target, Type string }
	var table bytes.Buffer
	check(t, parquet.Write(&table, []edge{{"a", "b", "Undirected"}, {"b", "c", "Directed"}, {"c", "d", "Mutual"}}))
	const mixed = "1>2 2>1 2>3"
	for _, c := range []struct {
		folder, text, want string
		opt                Reading
	}{
		{text: "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", want: mixed},
		{text: "type;target;source\n\"MUTUAL\";2;1\n;3;2\n", want: mixed},
		{text: "Source,Target,Type\n1,2,undirected\n2,3\n3,3,Undirected\n", want: mixed},
		{text: "Source,Target,Label\n1,2,Undirected\n", want: "1>2"},
		{text: "Source,Target,Type\na,b,Undirected\nb,a,Directed\n", want: "a>b b>a b=a"},
		{text: "Source,Target,Type,w\n1,2,Mutual,5\n2,3,Mutual,1\n", want: "1>2 2>1", opt: Reading{Min: []string{"w=2"}}},
		{text: "Source,Target,Type\n1,1,Mutual\n", want: "left:1>right:1 right:1>left:1", opt: Reading{Bipartite: true}},
		{folder: "Type=Undirected", text: "Source,Target\n1,2\n", want: "1>2 2>1"},
		{folder: "source=2", text: "target,type\n1,Undirected\n3,Directed\n", want: mixed},
		{text: table.String(), want: "a>b b>a b>c c>d d>c"},
		{folder: "Type=Mutual", text: table.String(), want: "a>b b>a b>c c>b c>d d>c"},
		{text: "p edge 3 2\ne 1 2\na 2 3\n", want: mixed},
		{text: "p sp 3 2\na 2 3 9\ne 1 2 9\n", want: mixed},
		{text: "p edge 3 2\ne 1 2\n" + strings.Repeat("c a comment\n", 30000) + "a 2 3\n", want: mixed},
		{text: "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nA 2 3 1\nEND\n", want: mixed},
		{text: "p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", want: "1>2 2>1 2>3 3>2"},
		{text: "p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 2 3\n", want: "1>2 2>1 2>3 3>2 2=3 3=2"},
	} {
		dir := filepath.Join(t.TempDir(), c.folder)
		check(t, os.MkdirAll(dir, 0o700))
		path, _ := converted(t, Options{Reading: c.opt, Directed: true, Multigraph: true}, writeFile(t, dir, "edges", c.text))
		if got := strings.Join(arcsOf(t, path), " "); got != c.want {
			t.Errorf("%s %.70q: got %s, want %s", c.folder, c.text, got, c.want)
		}
	}
}

// The labels of the last part make the builder number anew what it has sorted.
func TestUndirectedRowsInShards(t *testing.T) {
	t.Parallel()
	const m = 6000
	dir := t.TempDir()
	dimacs := writeFile(t, dir, "dimacs", fmt.Sprintln("p edge", 2*m, 3*m)+rows(m, func(i int) string {
		return fmt.Sprintf("e %[1]d %[2]d\na %[1]d %[3]d\ne %[2]d %[1]d\n", i+1, m+i+1, 1+(i+1)%m)
	}))
	gephi := writeFile(t, dir, "gephi", "Source,Target,Type\n"+rows(m, func(i int) string {
		return fmt.Sprintf("v%d,v%d,%s\n", i, i+1, []string{"Directed", "Undirected"}[i%2])
	}))
	opt := Options{Directed: true, Multigraph: true}
	for want, inputs := range map[int][]string{3 * m: {dimacs}, 3*m + 3*m/2: {dimacs, gephi}} {
		for _, opt := range []Options{opt, withSmallRuns(opt)} {
			path, _ := converted(t, opt, inputs...)
			if got := len(arcsOf(t, path)); got != want {
				t.Errorf("%v: %d arcs and parallel marks, want %d arcs", inputs, got, want)
			}
		}
		_, err := sameOnTasks(t, opt, inputs...)
		check(t, err)
	}
}
