package read

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// randomTable writes a small graph in one of many ordinary ways.
func randomTable(random *rand.Rand) (text string, want *graph) {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	delimiter := pick(" ", "\t", ",", ";", "|", ", ")
	id := []func() string{
		func() string { return fmt.Sprint(random.IntN(6)) },
		func() string { return fmt.Sprint(random.IntN(3000)) },
		func() string { return fmt.Sprint("n", random.IntN(3000)) },
		func() string { return fmt.Sprintf("%06x", random.IntN(1<<24)) },
		func() string { return pick("alice", "bob", "carol", "dan", "eve", "José", "NA", "7", "c", "p") },
		func() string { return pick("Ann", "Bo", "Cy") + pick(" ", ", ", "-") + pick("Lee", "Chen", "O'Day") },
		func() string { return "http://example.org/" + pick("a", "b,c", "d?e=1;f", "g#h") },
	}[random.IntN(7)]
	quoteAll := random.IntN(4) == 0
	extra := pick("", "", "0.5", "3", "knows")
	row := func(cells ...string) string {
		if extra == "" {
			cells = cells[:2]
		}
		for i, cell := range cells {
			if quoteAll || strings.Contains(cell, delimiter[:1]) {
				cells[i] = `"` + cell + `"`
			}
		}
		return strings.Join(cells, delimiter) + "\n"
	}
	text = pick("", "", "", "# made by a program\n")
	if header := pick("", "", "Source Target Weight", "from to type", "node1 node2 score", "u v w", "boss clerk since"); header != "" {
		text += pick("", "", "A title of some length\n\n") + row(strings.Fields(header)...)
	}
	want = newGraph()
	for range 1 + random.IntN(30) {
		a, b := id(), id()
		text += row(a, b, extra)
		_ = want.Add(&record.Batch{Text: []byte(a + b), Ends: []uint32{uint32(len(a)), uint32(len(a + b))}})
	}
	return text, want
}

// A table is read right, or the user hears of a flag; and few are refused.
func TestNoSilentMisreads(t *testing.T) {
	if testing.Short() {
		t.Skip("hundreds of tables")
	}
	const tables = 600
	random := rand.New(rand.NewPCG(3, 4))
	refused, warned := 0, 0
	for range tables {
		text, want := randomTable(random)
		got := newGraph()
		report, err := readStream(t, text, Options{}, got)
		switch {
		case err != nil:
			refused++
			if !strings.Contains(err.Error(), " --") {
				t.Errorf("%q: the error names no flag: %v", text, err)
			}
		case got.String() == want.String():
		case len(report.Warnings) > 0:
			warned++
		default:
			t.Errorf("%q: silently read as %v", text, report.Inputs)
		}
	}
	if refused > tables/20 || warned > tables/100 {
		t.Errorf("of %d tables, %d were refused and %d misread with a warning", tables, refused, warned)
	}
}

func TestResumingWithOtherColumnsWarns(t *testing.T) {
	path := writeFile(t, t.TempDir(), "g.txt", []byte("5 6 1\n7 8 1\n"))
	for ends, warns := range map[string]bool{"columns 1 and 2 of 3": false, "": false, "columns 2 and 3 of 3": true} {
		w, err := Gather(t.Context(), []string{path}, Options{}, newGraph())
		if err != nil {
			t.Fatal(err)
		}
		at := Bookmark{Cursor: cursor{At: int64(len("5 6 1\n"))}}
		at.Findings.Inputs = append(at.Findings.Inputs, watch.Input{Path: path, Reason: ends + ", because of a rule"})
		w.Resume(at)
		report, err := w.Read()
		if err != nil || strings.Contains(fmt.Sprint(report.Warnings), "delete the checkpoint") != warns {
			t.Errorf("saved with %q: %v, %v", ends, report.Warnings, err)
		}
	}
}
