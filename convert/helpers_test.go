package convert

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/scan"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	check(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return content
}

func names(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	var list []string
	for _, entry := range entries {
		list = append(list, entry.Name())
	}
	return list
}

// converted converts files, and returns the path of the graph.
func converted(t *testing.T, opt Options, inputs ...string) (string, Report) {
	t.Helper()
	output := filepath.Join(t.TempDir(), "graph.bin")
	report, err := Files(t.Context(), inputs, output, opt)
	check(t, err)
	return output, report
}

func open(t *testing.T, path string) *scan.Graph {
	t.Helper()
	g, err := scan.Open(path, scan.Options{})
	check(t, err)
	t.Cleanup(func() { _ = g.Close() })
	check(t, g.Check(t.Context(), nil))
	return g
}

func components(t *testing.T, g *scan.Graph) uint32 {
	t.Helper()
	forest, _, err := core.Search(t.Context(), g, core.Options{})
	check(t, err)
	check(t, verify.Forest(t.Context(), g, forest.Parent))
	return forest.Components()
}

// spelled is a graph in the user's ids. An edge has its lesser id first.
type spelled struct {
	vertices        []string
	edges, parallel map[[2]string]bool
}

func unordered(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func spell(t *testing.T, path string) spelled {
	t.Helper()
	g := open(t, path)
	ids, err := g.IDs()
	check(t, err)
	var s spelled
	for v := range g.Vertices() {
		s.vertices = append(s.vertices, ids.Name(v))
	}
	collect := func(source core.Source) map[[2]string]bool {
		edges := map[[2]string]bool{}
		if source != nil {
			check(t, source.Scan(t.Context(), func(batch []core.Edge) error {
				for _, e := range batch {
					edges[unordered(s.vertices[e.U], s.vertices[e.V])] = true
				}
				return nil
			}))
		}
		return edges
	}
	s.edges, s.parallel = collect(g), collect(g.Parallel())
	return s
}

func (s spelled) String() string {
	var edges []string
	for e := range s.edges {
		link := "-"
		if s.parallel[e] {
			link = "="
		}
		edges = append(edges, e[0]+link+e[1])
	}
	slices.Sort(edges)
	return strings.Join(s.vertices, " ") + " | " + strings.Join(edges, " ")
}

// edgeList is an input whose right result is worked out with maps.
type edgeList [][2]string

func (l edgeList) text() string {
	var text bytes.Buffer
	for _, e := range l {
		text.WriteString(e[0] + " " + e[1] + "\n")
	}
	return text.String()
}

func (l edgeList) expect(t *testing.T, path string, report Report, opt Options) {
	t.Helper()
	vertices, edges, parallel := map[string]bool{}, map[[2]string]bool{}, map[[2]string]bool{}
	var loops, repeats uint64
	for _, e := range l {
		if opt.Bipartite {
			e = [2]string{"left:" + e[0], "right:" + e[1]}
		}
		vertices[e[0]], vertices[e[1]] = true, true
		switch e = unordered(e[0], e[1]); {
		case e[0] == e[1]:
			loops++
		case !edges[e]:
			edges[e] = true
		default:
			if repeats++; opt.Multigraph {
				parallel[e] = true
			}
		}
	}
	got := spell(t, path)
	if !slices.Equal(got.vertices, inOrder(vertices)) || !maps.Equal(got.edges, edges) || !maps.Equal(got.parallel, parallel) {
		t.Errorf("got %d vertices, %d edges and %d marks; want %d, %d and %d, or other ones",
			len(got.vertices), len(got.edges), len(got.parallel), len(vertices), len(edges), len(parallel))
	}
	counts := fmt.Sprint(report.Vertices, report.Edges, report.Loops, report.Repeats, report.ParallelEdges)
	if want := fmt.Sprint(len(vertices), len(edges), loops, repeats, len(parallel)); counts != want {
		t.Errorf("the report counts %s, want %s", counts, want)
	}
}

// inOrder sorts ids by space, and then by value in a space of integers.
func inOrder(ids map[string]bool) []string {
	space := func(id string) string { return id[:strings.Index(id, ":")+1] }
	isText := map[string]bool{}
	for id := range ids {
		_, err := strconv.ParseUint(id[len(space(id)):], 10, 64)
		isText[space(id)] = isText[space(id)] || err != nil
	}
	return slices.SortedFunc(maps.Keys(ids), func(a, b string) int {
		if space(a) == space(b) && !isText[space(a)] && len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
}

// idKind spells vertex v, at a point in the input that goes from 0 to 1.
type idKind func(v uint64, at float64) string

func decimal(id uint64) string { return strconv.FormatUint(id, 10) }

var idKinds = map[string]idKind{
	"consecutive":   func(v uint64, _ float64) string { return decimal(v + 5) },
	"with gaps":     func(v uint64, _ float64) string { return decimal(v*7 + v%3) },
	"sparse 32-bit": func(v uint64, _ float64) string { return decimal(uint64(uint32(v*2654435761) >> 1)) },
	"sparse 64-bit": func(v uint64, _ float64) string { return decimal(-v * 0x9e3779b97f4a7c15) },
	"labels":        func(v uint64, _ float64) string { return "http.example.org/" + strconv.FormatUint(v*v, 36) },
	"late large id": func(v uint64, at float64) string {
		if at > 0.7 && v%50 == 0 {
			v += 1 << 40
		}
		return decimal(v * 3)
	},
	"late label": func(v uint64, at float64) string {
		if at > 0.7 && v%50 == 0 {
			return "v" + decimal(v)
		}
		return decimal(v * 3)
	},
}

// randomEdges has hubs, loops, and edges repeated in both directions.
func randomEdges(seed uint64, n uint64, m int, id idKind) edgeList {
	random := rand.New(rand.NewPCG(seed, 1))
	list := make(edgeList, m)
	for i := range list {
		at := float64(i) / float64(m)
		list[i] = [2]string{id(random.Uint64N(1+random.Uint64N(n)), at), id(random.Uint64N(n), at)}
		if i > 0 && random.IntN(10) == 0 {
			earlier := list[random.IntN(i)]
			list[i] = [2]string{earlier[random.IntN(2)], earlier[random.IntN(2)]}
		}
	}
	return list
}

// withSmallRuns makes a small input take many runs, on disk, and several rounds
// of merging.
func withSmallRuns(opt Options) Options {
	opt.smallRuns = true
	return opt
}
