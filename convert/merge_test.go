package convert

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// convertedParts converts each third of a list, and the whole.
func convertedParts(t *testing.T, list edgeList, opt Options) (parts []string, whole string) {
	dir := t.TempDir()
	for part := range slices.Chunk(list, len(list)/3) {
		path, _ := converted(t, opt, writeFile(t, dir, "part", part.text()))
		parts = append(parts, path)
	}
	whole, _ = converted(t, opt, writeFile(t, dir, "whole", list.text()))
	return parts, whole
}

func TestMergingEqualsConvertingAtOnce(t *testing.T) {
	t.Parallel()
	options := []Options{{}, {Multigraph: true}, {Directed: true}, {Directed: true, Multigraph: true}, {Multigraph: true, Reading: Reading{Bipartite: true}}}
	for kind, id := range idKinds {
		for i, opt := range options {
			if !isChosen(i + len(kind)) {
				continue
			}
			opt.NoHeader, opt.smallRuns = true, true
			parts, whole := convertedParts(t, randomEdges(3, 400, 3000, id), opt)
			opt.Reading = Reading{}
			if merged, report := converted(t, opt, parts...); dump(t, merged) != dump(t, whole) || len(report.Warnings) > 0 {
				t.Errorf("%s, options %d: the graphs differ, or there are warnings: %v", kind, i, report.Warnings)
			}
		}
	}
}

func TestMergingChangesDirectionAndMarksAsAsked(t *testing.T) {
	dir := t.TempDir()
	text := func(content string, opt Options) string {
		opt.NoHeader = true
		path, _ := converted(t, opt, writeFile(t, dir, "edges", content))
		return path
	}
	const arcs, edges = "a b\nb a\nc a\nd d\n", "1 2\n2 1\n2 3\n"
	directed, marked := text(arcs, Options{Directed: true}), text(edges, Options{Multigraph: true})
	for name, c := range map[string]struct {
		opt        Options
		inputs     []string
		same, told string
	}{
		"arcs become edges": {Options{}, []string{directed}, arcs, "--directed"},
		"edges become arcs": {Options{Directed: true}, []string{directed, marked}, arcs + edges + "3 2\n", "marks of parallel edges are dropped"},
		"beside text":       {Options{Multigraph: true}, []string{marked, writeFile(t, dir, "more", "3 2\n3 4\n")}, edges + "3 2\n3 4\n", ""},
		"marks unknown":     {Options{Multigraph: true}, []string{directed}, arcs, "without --multigraph"},
		"an empty part":     {Options{}, []string{text("", Options{}), directed}, arcs, ""},
	} {
		var told string
		c.opt.Notice = func(message string) { told += message }
		merged, report := converted(t, c.opt, c.inputs...)
		if told += fmt.Sprint(report.Warnings); dump(t, merged) != dump(t, text(c.same, c.opt)) || !strings.Contains(told, c.told) {
			t.Errorf("%s: the graphs differ, or the user was told only %q", name, told)
		}
	}
}

func TestMergingRefusesWhatItCannotDo(t *testing.T) {
	dir := t.TempDir()
	list := randomEdges(3, 400, 3000, idKinds["labels"])
	plain, _ := converted(t, Options{}, writeFile(t, dir, "edges", list.text()))
	twoSpaces, _ := converted(t, Options{Reading: Reading{Bipartite: true}}, filepath.Join(dir, "edges"))
	content := readFile(t, plain)
	content[len(content)/2] ^= 1
	for want, c := range map[string]struct {
		other string
		opt   Reading
	}{
		"id spaces":     {other: twoSpaces},
		"checksum":      {other: writeFile(t, dir, "damaged.bin", string(content))},
		"cut off":       {other: writeFile(t, dir, "cut.bin", string(content[:99]))},
		"--min":         {plain, Reading{Min: []string{"w=1"}}},
		"--ids integer": {plain, Reading{IDs: "integer"}},
	} {
		if _, err := Files(t.Context(), []string{plain, c.other}, filepath.Join(dir, "out.bin"), Options{Reading: c.opt}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error lacks %q: %v", want, err)
		}
	}
}

func TestTheEndsOfArcsAreNeverMixedUpSilently(t *testing.T) {
	dir := t.TempDir()
	first, second := writeFile(t, dir, "a.csv", "user,item\n1,2\n7,7\n"), writeFile(t, dir, "b.csv", "item,user\n3,4\n")
	for _, opt := range []Options{{Directed: true}, {Reading: Reading{Bipartite: true}}} {
		if _, err := Files(t.Context(), []string{first, second}, filepath.Join(dir, "out.bin"), opt); !strings.Contains(fmt.Sprint(err), "--columns") {
			t.Errorf("swapped columns, with %+v: %v", opt, err)
		}
	}
	converted(t, Options{}, first, second)
	arcs, _ := converted(t, Options{Directed: true}, first)
	opt := Options{Directed: true, Reading: Reading{Columns: []string{"user", "item"}}}
	if _, report := converted(t, opt, arcs, second); fmt.Sprint(report.FirstEdges) != "[[1 2] [4 3]]" || report.Loops != 1 || len(report.Warnings) != 1 {
		t.Errorf("the report is %+v", report)
	}
	opt.Columns = []string{"2", "1"}
	if _, err := Files(t.Context(), []string{arcs}, filepath.Join(dir, "out.bin"), opt); !strings.Contains(fmt.Sprint(err), "cannot reverse") {
		t.Errorf("reversing a graph file: %v", err)
	}
}

func TestAnOldOutputInAFolderIsNotMerged(t *testing.T) {
	text, graphs := t.TempDir(), t.TempDir()
	graph, _ := converted(t, Options{}, writeFile(t, text, "part-1", "1 2\n"))
	for _, name := range []string{"a.bin", "b.bin"} {
		writeFile(t, graphs, name, string(readFile(t, graph)))
	}
	writeFile(t, text, "old.bin", string(readFile(t, graph)))
	if _, err := Files(t.Context(), []string{text}, graph, Options{}); !strings.Contains(fmt.Sprint(err), "not parts of one graph") {
		t.Errorf("beside text: %v", err)
	}
	for _, want := range []string{"<nil>", "is also the input"} {
		if _, err := Files(t.Context(), []string{graphs}, filepath.Join(graphs, "all.bin"), Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("among graph files: %v, want %s", err, want)
		}
	}
}

func TestMergingResumesAndUsesTasks(t *testing.T) {
	t.Parallel()
	opt := Options{Multigraph: true, Reading: Reading{NoHeader: true}}
	parts, whole := convertedParts(t, randomEdges(3, 400, 3000, idKinds["labels"]), opt)
	_, err := sameOnTasks(t, opt, parts...)
	check(t, err)
	r := &resumable{t: t, inputs: parts, output: filepath.Join(t.TempDir(), "out.bin"), dir: t.TempDir(), want: readFile(t, whole)}
	_, r.wantReport = converted(t, opt, parts...)
	opt.Checkpoint = r.dir
	for point := 1; ; point++ {
		// A file from the future allows no shortcut.
		check(t, os.Chtimes(parts[0], time.Time{}, time.Now().Add(time.Duration(point%2*2-1)*time.Hour)))
		calls := 0
		if !r.interrupt(opt, func(Progress) bool { calls++; return calls >= point }) {
			break
		}
		r.finish(opt)
	}
}
