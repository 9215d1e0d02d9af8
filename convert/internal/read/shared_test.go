package read

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func (g *graph) components() int {
	leader := map[string]string{}
	find := func(v string) string {
		for leader[v] != "" {
			if up := leader[leader[v]]; up != "" {
				leader[v] = up
			}
			v = leader[v]
		}
		return v
	}
	n := len(g.vertices)
	for e := range g.edges {
		if a, b := find(e[0]), find(e[1]); a != b {
			leader[a] = b
			n--
		}
	}
	return n
}

// The public files give their known counts with no options, and the text files
// also without the hint of their names.
func TestPublicFiles(t *testing.T) {
	dir := filepath.Join(os.Getenv("SDFS_TEST_DATA"), "formats")
	expected, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Skip("SDFS_TEST_DATA does not name the test data")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		want := strings.Split(line, "\t")
		t.Run(want[0], func(t *testing.T) {
			path := filepath.Join(dir, want[0])
			if strings.HasPrefix(want[0], "webgraph") {
				var arcs discard
				if _, err := Files(t.Context(), []string{strings.TrimSuffix(path, ".graph")}, Options{}, &arcs); err != nil || arcs.rows != 3216152 {
					t.Fatalf("%d arcs, %v", arcs.rows, err)
				}
				return
			}
			stdin, err := os.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = stdin.Close() }()
			for _, input := range []string{path, "-"} {
				g := newGraph()
				report, err := Files(t.Context(), []string{input}, Options{Stdin: stdin}, g)
				got := strconv.Itoa(len(g.vertices)) + " " + strconv.Itoa(len(g.edges)) + " " + strconv.Itoa(g.components())
				if err != nil || got != strings.Join(want[1:4], " ") {
					t.Errorf("%s: got %s, %v; want %v", input, got, err, want[1:4])
				}
				t.Log(report)
			}
		})
	}
}
