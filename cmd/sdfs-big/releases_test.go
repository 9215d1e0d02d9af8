package main

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const release1, release2 = "testdata/release1", "testdata/release2"

// releasedRows returns the fields of each row of a table, after its heading.
func releasedRows(t *testing.T, release, name string) (rows [][]string) {
	for _, row := range strings.Split(strings.TrimSpace(readFile(t, release, name)), "\n")[1:] {
		rows = append(rows, strings.Split(row, "\t"))
	}
	return rows
}

// releasedFiles returns a new folder with the files that a release wrote.
func releasedFiles(t *testing.T, release string) string {
	archive, err := zip.OpenReader(filepath.Join(release, "files.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	dir := t.TempDir()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFlagsOfReleases(t *testing.T) {
	root := newRootCommand(&session{})
	for _, row := range append(releasedRows(t, release1, "flags.tsv"), releasedRows(t, release2, "flags.tsv")...) {
		words, name, shorthand, values := row[0], row[1], row[2], row[3]
		cmd, rest, err := root.Find(strings.Fields(words))
		if err != nil || len(rest) > 0 {
			t.Fatalf("%s is gone: %v", words, err)
		}
		for value := range strings.FieldsSeq(values) {
			args := []string{"--" + name, value, "FILE"}
			if value == "-" {
				args = []string{"--" + name, "FILE"}
			}
			if err := cmd.ParseFlags(args); err != nil || cmd.Flags().NArg() != 1 {
				t.Fatalf("%s %q leaves %q: %v", words, args, cmd.Flags().Args(), err)
			}
		}
		if got := cmd.Flags().Lookup(name).Shorthand; shorthand != "-" && got != shorthand {
			t.Errorf("%s --%s is shortened to %q, not %q", words, name, got, shorthand)
		}
	}
}

// jsonKeys returns the keys in a JSON value, those of inner objects as "outer.inner".
func jsonKeys(value json.RawMessage, prefix string) map[string]bool {
	var list []json.RawMessage
	if json.Unmarshal(value, &list) == nil && len(list) > 0 {
		value = list[0]
	}
	var object map[string]json.RawMessage
	_ = json.Unmarshal(value, &object) // other values have no keys
	keys := map[string]bool{}
	for key, inner := range object {
		keys[prefix+key] = true
		maps.Copy(keys, jsonKeys(inner, prefix+key+"."))
	}
	return keys
}

func TestJSONKeysOfReleases(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "edges.txt", "0 1\n1 2\n2 0\n2 3\n")
	for _, row := range append(releasedRows(t, release1, "keys.tsv"), releasedRows(t, release2, "keys.tsv")...) {
		keys := jsonKeys(decode[json.RawMessage](line(t, dir, row[0]+" --json")), "")
		for key := range strings.FieldsSeq(row[1]) {
			if !keys[key] {
				t.Errorf("%s no longer gives %q", row[0], key)
			}
		}
	}
}

func TestGraphFilesOfRelease1(t *testing.T) {
	t.Parallel()
	dir := releasedFiles(t, release1)
	for _, name := range []string{"labels", "sparse", "bipartite"} {
		graph := name + ".bin"
		line(t, dir, "info --check "+graph).exits(0)
		if got, want := line(t, dir, "export --lossless "+graph).exits(0).stdout, readFile(t, dir, name+".txt"); got != want {
			t.Errorf("%s holds\n%s\nwant\n%s", graph, got, want)
		}
		line(t, dir, "verify "+graph+" "+name+".tsv").exits(0)
		line(t, dir, "run --verify "+graph).exits(0)
	}
}

func TestSearchCheckpointsOfRelease1(t *testing.T) {
	t.Parallel()
	dir := releasedFiles(t, release1)
	const rooted = "cliques.bin --root 77 --seed 3"
	for stage, c := range map[string]struct {
		words     string
		k, finals int
	}{
		"planned":          {"gnm.bin", 1, 0},
		"in-pass-1":        {"gnm.bin", 1, 0},
		"holding-all":      {"cliques.bin", 50, 0},
		"along-trunk":      {"mesh.bin", 3, 2607},
		"after-pass-1":     {"gnm.bin", 1, 1},
		"in-pass-3":        {"gnm.bin", 1, 168},
		"after-pass-3":     {rooted, 1, 627},
		"at-end-of-pass-4": {rooted, 1, 627},
		"finished":         {"gnm.bin", 1, 1000},
	} {
		t.Run(stage, func(t *testing.T) {
			out := line(t, dir, "run --json -o tree.tsv "+c.words+" --checkpoint "+stage)
			if got := decode[runSummary](out); got.K != c.k || strings.Contains(out.stderr, "resuming") != (stage != "planned") {
				t.Errorf("k=%d, want %d\n%s", got.K, c.k, out.stderr)
			}
			line(t, dir, "verify "+strings.Fields(c.words)[0]+" tree.tsv").exits(0)
			if left := listing(t, filepath.Join(dir, stage)); left != "" {
				t.Errorf("the folder still holds %s", left)
			}
			if c.finals == 0 {
				return
			}
			tree, kept := readFile(t, dir, "tree.tsv"), 0
			for row := range strings.Lines(readFile(t, dir, stage+".final")) {
				if strings.Contains(tree, "\n"+strings.TrimSpace(row)+"\t") {
					kept++
				}
			}
			if kept != c.finals {
				t.Errorf("%d of the %d final vertices kept their parents", kept, c.finals)
			}
		})
	}
}

func TestAnalyzeResumesTheSearchOfRelease1(t *testing.T) {
	t.Parallel()
	dir := releasedFiles(t, release1)
	type counts struct {
		Components, Bridges int
		Points              int `json:"articulation_points"`
		Blocks              int `json:"biconnected_components"`
	}
	for graph, flags := range map[string]string{
		"gnm.bin": "--checkpoint planned", "cliques.bin": "--root 77 --seed 3 --checkpoint at-end-of-pass-4",
	} {
		want := decode[counts](line(t, dir, "analyze --json "+graph))
		if got := decode[counts](line(t, dir, "analyze --json "+graph+" "+flags)); got != want || got.Blocks == 0 {
			t.Errorf("%s: %+v, want %+v", flags, got, want)
		}
	}
}

func TestDirectedFileOfRelease2(t *testing.T) {
	t.Parallel()
	dir := releasedFiles(t, release2)
	line(t, dir, "info --check deps.bin").exits(0)
	if got, want := line(t, dir, "export --lossless deps.bin").exits(0).stdout, readFile(t, dir, "deps.txt"); got != want {
		t.Errorf("it holds\n%s\nwant\n%s", got, want)
	}
	line(t, dir, "verify deps.bin deps.tsv").exits(0)
}

func TestCheckpointsOfRelease2(t *testing.T) {
	t.Parallel()
	dir := releasedFiles(t, release2)
	for _, row := range releasedRows(t, release2, "checkpoints.tsv") {
		folder, words := row[0], row[1]
		t.Run(folder, func(t *testing.T) {
			out := line(t, dir, words+" -o "+folder+".out --checkpoint "+folder).exits(0)
			if left := listing(t, filepath.Join(dir, folder)); left != "" || strings.Contains(out.stderr, "resuming") == strings.HasSuffix(folder, "planned") {
				t.Errorf("the folder still holds %q, or the job began again:\n%s", left, out.stderr)
			}
			if strings.HasPrefix(words, "run") {
				line(t, dir, "verify "+strings.Fields(words)[1]+" "+folder+".out").exits(0)
				return
			}
			line(t, dir, words+" -o afresh").exits(0)
			if readFile(t, dir, folder+".out/vertices.tsv") != readFile(t, dir, "afresh/vertices.tsv") {
				t.Error("the resumed analysis differs")
			}
		})
	}
}

func TestConvertCheckpointsOfReleases(t *testing.T) {
	t.Parallel()
	// These are the inputs that the releases were reading.
	integers, wide, labels := []byte{}, []byte{}, []byte("source,target\n")
	for i := range 60_000 {
		u, v := i*i%211, i*7%223+i/6000*223
		integers = fmt.Appendf(integers, "%d %d\n", u, v)
		wide = fmt.Appendf(wide, "%d %d\n", u+1<<33, v*1000+1<<33)
		labels = fmt.Appendf(labels, "n%d,n%d\n", u, v)
	}
	for _, c := range []struct {
		release, stage, words string
		saved                 uint64
	}{
		{release1, "converting-integers", "integers.txt", 18014},
		{release1, "converting-wide", "wide.txt", 5957},
		{release1, "converting-labels", "labels.csv --multigraph", 14198},
		{release1, "all-read", "few.csv", 5},
		{release2, "converting-arcs", "integers.txt --directed", 18014},
		{release2, "converting-labels", "labels.csv --multigraph", 14198},
	} {
		t.Run(filepath.Base(c.release)+"/"+c.stage, func(t *testing.T) {
			dir := releasedFiles(t, c.release)
			for name, text := range map[string][]byte{"integers.txt": integers, "wide.txt": wide, "labels.csv": labels} {
				writeFile(t, dir, name, string(text))
			}
			want := decode[convertSummary](line(t, dir, "convert --json -o want.bin "+c.words))
			got := decode[convertSummary](line(t, dir, "convert --json -o got.bin "+c.words+" --checkpoint "+c.stage))
			if got.ResumedEdges != c.saved || got.Loops != want.Loops || got.Repeats != want.Repeats {
				t.Errorf("got %+v, want %+v with %d resumed", got, want, c.saved)
			}
			if readFile(t, dir, "got.bin") != readFile(t, dir, "want.bin") {
				t.Error("the resumed graph differs")
			}
		})
	}
}
