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
	"triples-few-relations.tsv":           {"--columns 1,3", &Reading{Columns: []string{"1", "3"}}},
	"pandas-index-no-header.csv":          {"column 1 counts the rows", &Reading{Columns: []string{"2", "3"}}},
	"edge-index-two-rows.txt":             {"2 x M", nil},
	"size-line-zero-based.txt":            {"--skip-lines 1 --vertices 0..4", &Reading{SkipLines: 1, Vertices: "0..4"}},
	"networkx-names-with-spaces.edgelist": {"labels hold spaces", nil},
	"uniprot-ids-with-pipes.csv":          {"--delimiter", &Reading{Delimiter: ","}},
	"time-first-contacts.dat":             {"--columns 2,3", &Reading{Columns: []string{"2", "3"}}},
	"r-na-among-labels.csv":               {"missing value", nil},
	"header-only.csv":                     {"no rows", nil},
	"tsv-stray-quotes-swallow-rows.tsv":   {"--no-quotes", &Reading{NoQuotes: true}},
	"hudi-table":                          {"Hudi", nil},
	"neo4j-composite-ids.csv":             {"composite ids", nil},
	"bgzip-cut-between-blocks.gz":         {"cut off", nil},
}

// TestAwkwardInputs holds each file of testdata/inputs to its outcome: "read" gives
// the counts, "ask" may stop instead, "warn" may also go on with a warning, and
// "refuse" must stop.
func TestAwkwardInputs(t *testing.T) {
	t.Parallel()
	const dir = "testdata/inputs"
	for _, line := range strings.Split(strings.TrimRight(string(readFile(t, filepath.Join(dir, "expected.tsv"))), "\r\n"), "\n")[1:] {
		row := strings.Split(strings.TrimRight(line, "\r"), "\t")
		files, flags, outcome, counts, edge := row[0], row[1], row[2], strings.Join(row[3:6], " "), strings.Fields(row[6])
		t.Run(files, func(t *testing.T) {
			var inputs []string
			for name := range strings.FieldsSeq(files) {
				inputs = append(inputs, filepath.Join(dir, name))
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
			report, err := Files(t.Context(), inputs, path, Options{Reading: Reading{Delimiter: strings.TrimPrefix(flags, "--delimiter ")}})
			doubt, said := doubts[files], strings.Join(report.Warnings, "\n")
			switch {
			case err != nil && outcome != "read" && doubt.message != "":
				said = err.Error()
			case err != nil, outcome == "refuse":
				t.Fatalf("the outcome must be %q: %v", outcome, err)
			case outcome != "warn":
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
}
