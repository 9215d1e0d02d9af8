package convert

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// doubts holds the inputs that are not read without a word: part of the error or
// warning, and then the settings to which its hint leads.
var doubts = map[string]struct {
	message string
	settled *Reading
}{
	"triples-few-relations.tsv":           {"columns 1 and 3, since they share ids", &Reading{Columns: []string{"1", "3"}}},
	"overlaps-ten-columns-short.out":      {"column 2 looks like a length", &Reading{Columns: []string{"1", "6"}}},
	"constant-first-column.csv":           {`column "year" is named like a time`, nil},
	"pandas-index-no-header.csv":          {"column 1 counts the rows", &Reading{Columns: []string{"2", "3"}}},
	"names-and-fractions.lgl":             {"looks like LGL", nil},
	"edge-index-two-rows.txt":             {"2 x M", nil},
	"size-line-zero-based.txt":            {"--skip-lines 1 --vertices 0..4", &Reading{SkipLines: 1, Vertices: "0..4"}},
	"networkx-names-with-spaces.edgelist": {"labels hold spaces", nil},
	"uniprot-ids-with-pipes.csv":          {"--delimiter", &Reading{Delimiter: ","}},
	"time-first-contacts.dat":             {"--columns 2,3", &Reading{Columns: []string{"2", "3"}}},
	"r-na-among-labels.csv":               {"missing value", nil},
	"header-only.csv":                     {"no rows", nil},
	"tsv-stray-quotes-swallow-rows.tsv":   {"--no-quotes", &Reading{NoQuotes: true}},
	"sif-name-starts-with-hash.sif":       {"SIF has no comments", &Reading{Comments: "none"}},
	"paf-mapq-255.paf":                    {"missing", &Reading{Min: []string{"mapq=30"}}},
	"hudi-table":                          {"Hudi", nil},
	"neo4j-composite-ids.csv":             {"composite ids", nil},
	"bgzip-cut-between-blocks.gz":         {"cut off", nil},
}

const inputsDir = "testdata/inputs"

// eachExpected runs a subtest for each row of an expected.tsv, named by its first cell.
func eachExpected(t *testing.T, dir string, test func(t *testing.T, row []string)) {
	t.Helper()
	for _, line := range strings.Split(strings.TrimRight(string(readFile(t, filepath.Join(dir, "expected.tsv"))), "\r\n"), "\n")[1:] {
		row := strings.Split(strings.TrimRight(line, "\r"), "\t")
		t.Run(row[0], func(t *testing.T) { test(t, row) })
	}
}

// readingOf takes the flags that occur in expected.tsv.
func readingOf(t *testing.T, flags string) (r Reading) {
	t.Helper()
	switch flag, value, _ := strings.Cut(flags, " "); flag {
	case "":
	case "--delimiter":
		r.Delimiter = value
	case "--min":
		r.Min = []string{value}
	case "--max":
		r.Max = []string{value}
	default:
		t.Fatalf("unknown flags %q", flags)
	}
	return r
}

// TestAwkwardInputs holds each file of testdata/inputs to its outcome: "read" gives
// the counts, "ask" may stop instead, "warn" may also go on with a warning, and
// "refuse" must stop.
func TestAwkwardInputs(t *testing.T) {
	t.Parallel()
	eachExpected(t, inputsDir, func(t *testing.T, row []string) {
		files, flags, outcome, counts, edge := row[0], row[1], row[2], strings.Join(row[3:6], " "), strings.Fields(row[6])
		var inputs []string
		for name := range strings.FieldsSeq(files) {
			inputs = append(inputs, filepath.Join(inputsDir, name))
		}
		checkGraph := func(path string, report Report) {
			t.Helper()
			if got := fmt.Sprint(report.Vertices, report.Edges, components(t, open(t, path))); got != counts {
				t.Errorf("vertices, edges and components are %s, want %s: %v", got, counts, report)
			}
			if len(edge) == 2 && !spell(t, path).edges[unordered(edge[0], edge[1])] {
				t.Errorf("the edge %v is missing", edge)
			}
		}
		path := filepath.Join(t.TempDir(), "graph.bin")
		report, err := Files(t.Context(), inputs, path, Options{Reading: readingOf(t, flags)})
		doubt, said := doubts[files], strings.Join(report.Warnings, "\n")
		switch {
		case err != nil && outcome != "read" && doubt.message != "":
			said = err.Error()
		case err != nil, outcome == "refuse":
			t.Fatalf("the outcome must be %q: %v", outcome, err)
		case outcome != "warn" || doubt.message == "":
			checkGraph(path, report)
		}
		if !strings.Contains(said, doubt.message) {
			t.Errorf("got %q, want a message with %q", said, doubt.message)
		}
		if doubt.settled != nil {
			checkGraph(converted(t, Options{Reading: *doubt.settled}, inputs...))
		}
	})
}

// Each format has its own rule for when two lines are two edges, which shows in the bridges.
func TestBridgesOfMultigraphInputs(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(inputsDir, "multigraph")
	eachExpected(t, dir, func(t *testing.T, row []string) {
		path, _ := converted(t, Options{Multigraph: true}, filepath.Join(dir, row[0]))
		if g := spell(t, path); fmt.Sprint(g.bridges()) != row[1] {
			t.Errorf("%v has %d bridges, want %s", g, g.bridges(), row[1])
		}
	})
}

// bridges counts the single edges whose ends no other path joins.
func (s spelled) bridges() (count int) {
	for without := range s.edges {
		reached := map[string]bool{without[0]: true}
		for range s.vertices {
			for e := range s.edges {
				if (e != without || s.parallel[e]) && (reached[e[0]] || reached[e[1]]) {
					reached[e[0]], reached[e[1]] = true, true
				}
			}
		}
		if !reached[without[1]] {
			count++
		}
	}
	return count
}
