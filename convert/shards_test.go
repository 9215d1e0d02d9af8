package convert

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/launch"
)

// The test binary is also the task that the launcher starts.
func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == launch.Command {
		if launch.Serve(context.Background(), os.Args[2]) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

// dump spells out all that a graph file holds, however its blocks are cut.
func dump(t *testing.T, path string) string {
	t.Helper()
	content := readFile(t, path)
	file, err := binfmt.OpenAny(bytes.NewReader(content), int64(len(content)))
	check(t, err)
	check(t, file.Check(t.Context(), nil))
	ids, err := file.IDs()
	check(t, err)
	marks, recorded := file.ParallelBlocks()
	text := fmt.Append(nil, file.Spaces(), file.Directed(), file.Loops(), recorded, file.Edges())
	for v := range ids.Len() {
		text = append(ids.Append(text, v), 0)
	}
	decoder := file.NewDecoder(bytes.NewReader(content))
	for _, block := range slices.Concat(file.EdgeBlocks(), marks) {
		edges, err := decoder.Edges(&block, nil)
		check(t, err)
		for _, e := range edges {
			text = binary.LittleEndian.AppendUint64(text, uint64(e.U)<<32|uint64(e.V))
		}
	}
	return string(text)
}

// sameOnTasks requires that tasks give the graph and the report of one process, or
// else its error. It returns that error and the launches.
func sameOnTasks(t *testing.T, opt Options, inputs ...string) (launches int, err error) {
	t.Helper()
	dir := t.TempDir()
	leader, err := launch.New(launch.Config{Launcher: "env", Work: dir, Threads: 1})
	check(t, err)
	defer func() { check(t, leader.Remove()) }()
	alone, spread := filepath.Join(dir, "alone.bin"), filepath.Join(dir, "spread.bin")
	want, wantErr := Files(t.Context(), inputs, alone, opt)
	got, err := Files(launch.With(t.Context(), leader), inputs, spread, opt)
	if fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("the error is %v, want %v", err, wantErr)
	}
	if leader.HasResults() {
		t.Error("results are left")
	}
	got.FileBytes, got.SortRuns, got.SpilledBytes = want.FileBytes, want.SortRuns, want.SpilledBytes
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the report is %+v, want %+v", got, want)
	}
	if err == nil && dump(t, spread) != dump(t, alone) {
		t.Error("the graphs differ")
	}
	return leader.Summary().Launches, err
}

// isChosen picks every third case, unless SDFS_TEST_LONG asks for all.
func isChosen(index int) bool {
	return os.Getenv("SDFS_TEST_LONG") != "" || index%3 == 0 && (!testing.Short() || index%12 == 0)
}

func TestShardsOfEveryKindOfID(t *testing.T) {
	t.Parallel()
	options := []Options{{}, {Multigraph: true}, {Directed: true, Multigraph: true}, {Reading: Reading{Bipartite: true}}}
	for kind, id := range idKinds {
		path := writeFile(t, t.TempDir(), "edges.txt", randomEdges(7, 3000, 24000, id).text())
		for i, opt := range options {
			if !isChosen(i + len(kind)) {
				continue
			}
			opt.smallRuns = i%3 > 0
			t.Run(fmt.Sprint(kind, i), func(t *testing.T) {
				_, err := sameOnTasks(t, opt, path)
				check(t, err)
			})
		}
	}
}

// rows returns so many lines, each made by line of its number from 0.
func rows(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i))
	}
	return text.String()
}

func pairs(count int, format string) string {
	return rows(count, func(i int) string { return fmt.Sprintf(format, 1+i*7%5003, 1+i*i%4999) })
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	_, err := w.Write([]byte(text))
	check(t, err)
	check(t, w.Close())
	return packed.String()
}

func rowGroups(t *testing.T, count int) string {
	type edge struct{ Source, Target int64 }
	edges := make([]edge, count)
	for i := range edges {
		edges[i] = edge{int64(i * 7), int64(i * i % 4999)}
	}
	var file bytes.Buffer
	check(t, parquet.Write(&file, edges, parquet.MaxRowsPerRowGroup(int64(count/9))))
	return file.String()
}

func TestShardsReadWhatOneProcessReads(t *testing.T) {
	t.Parallel()
	const m = 12000
	spaces, commas, banner := pairs(m, "%d %d\n"), pairs(m, "%d,%d\n"), "%%MatrixMarket matrix coordinate pattern general\n"
	quoted := rows(m/12, func(i int) string {
		return fmt.Sprintf("%d,%d,\"a note\n%s\"\n", i, i*i%997, strings.Repeat("77,88,x\n", i%40))
	})
	for name, c := range map[string]struct {
		parts []string
		opt   Reading
		// launches is 0 where wrong guesses call for more than two.
		launches int
		fails    string
	}{
		"mark, CRLF, no last line end": {parts: []string{"\xef\xbb\xbfsrc,dst\r\n" + pairs(m, "%d,%d\r\n") + "1,9"}, launches: 2},
		"bare CR":                      {parts: []string{pairs(m, "%d\t%d\r")}, launches: 2},
		"long top":                     {parts: []string{strings.Repeat("# a comment\n", m) + spaces}, launches: 2},
		"long line":                    {parts: []string{spaces + "# " + strings.Repeat("x", 300<<10) + "\n" + spaces}, launches: 2},
		"quoted line breaks":           {parts: []string{"source,target,note\n" + quoted}, launches: 2},
		"quoted prose":                 {parts: []string{"source,target,note\r\n" + pairs(m/4, "%d,%d,\"\"\"Yes\"\", it\r\nsaid,\r\n\r\n\"\"no\"\"\"\r\n")}, launches: 2},
		"quotes far apart":             {parts: []string{"source,target,note\n" + pairs(m/2, "%d,%d,x\n") + "1,2,\"a\n" + pairs(m, "%d,%d,y\n") + "\"\n3,4,z\n"}},
		"inches":                       {parts: []string{"source,target,size\n" + pairs(m, "%d,%d,5\"\n")}, launches: 2},
		"header in the first part":     {parts: []string{"w,source,target\n" + pairs(m, "5,%d,%d\n"), pairs(m/2, "6,%d,%d\n"), pairs(m, "7,%d,%d\n")}, launches: 2},
		"headers and empty parts":      {parts: []string{"src,dst\n", "src,dst\n" + commas, "src,dst\n", "src,dst\n" + commas, "src,dst\n1,2\n"}},
		"labels from a later part":     {parts: []string{spaces, spaces, spaces + "a b\n", "7.0 007\n" + spaces, "1e3 7\n" + spaces}},
		"compressed parts":             {parts: []string{gzipped(t, spaces), spaces, gzipped(t, spaces)}, launches: 2},
		"matrix":                       {parts: []string{banner + fmt.Sprintln(9000, 9000, m) + spaces}, launches: 2},
		"row groups":                   {parts: []string{rowGroups(t, m), rowGroups(t, m)}, launches: 2},
		"raw pairs":                    {parts: []string{strings.Repeat("\x01\x00\x00\x00\x02\x01\x00\x00", m) + "\x09\x00\x00\x00\x02\x01\x00\x00"}, opt: Reading{Format: "u32"}, launches: 2},
		"declared vertices":            {parts: []string{spaces}, opt: Reading{Vertices: "6000"}, launches: 2},
		"skipped lines":                {parts: []string{spaces + "7\n" + spaces + "8\n", "1 2\n9\n10\n" + spaces + "11\n"}, opt: Reading{SkipBadLines: true}, launches: 2},
		"limits":                       {parts: []string{"a,b,w\n" + pairs(m, "%[1]d,%[2]d,%[1]d\n")}, opt: Reading{Min: []string{"w=2000"}}, launches: 2},
		"bad line":                     {parts: []string{spaces, spaces + spaces + "12\n" + spaces}, fails: fmt.Sprint("part-1: line ", 2*m+1)},
		"cut matrix":                   {parts: []string{banner + fmt.Sprintln(9000, 9000, m+1) + spaces}, fails: "promises"},
		"integers and then labels":     {parts: []string{spaces + spaces + spaces + "7.0 8\n" + spaces + "a b\n"}, fails: "--ids"},
		"quote never closed":           {parts: []string{"a,b\n" + commas + commas + commas + "1,\"2\n" + commas}, fails: "quote"},
	} {
		if testing.Short() && !strings.HasPrefix(name, "quoted") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			var inputs []string
			for i, part := range c.parts {
				inputs = append(inputs, writeFile(t, dir, fmt.Sprint("part-", i), part))
			}
			launches, err := sameOnTasks(t, Options{Reading: c.opt}, inputs...)
			if (err != nil) != (c.fails != "") || !strings.Contains(fmt.Sprint(err), c.fails) || c.launches > 0 && launches != c.launches {
				t.Errorf("%d launches: %v", launches, err)
			}
		})
	}
}

func TestFoldersAreCheckedAndReadOnce(t *testing.T) {
	t.Parallel()
	var folders []string
	for _, header := range []string{"src dst\n", "from to\n"} {
		folders = append(folders, t.TempDir())
		for i := range 6 {
			writeFile(t, folders[len(folders)-1], fmt.Sprint("part-", i), header+pairs(3000+i, "%d %d\n"))
		}
	}
	if launches, err := sameOnTasks(t, Options{}, folders...); err != nil || launches != 2 {
		t.Errorf("%d launches: %v", launches, err)
	}
	writeFile(t, folders[1], "part-9", "a,b,c\n"+pairs(3000, "%d,%d,1\n"))
	if _, err := sameOnTasks(t, Options{}, folders...); err == nil {
		t.Error("a part of another shape was taken")
	}
}

func TestOneGzipStreamIsSaidNotToSplit(t *testing.T) {
	var notices string
	opt := Options{Notice: func(message string) { notices += message }}
	_, err := sameOnTasks(t, opt, writeFile(t, t.TempDir(), "edges.gz", gzipped(t, pairs(12000, "%d %d\n"))))
	if err != nil || !strings.Contains(notices, "gzip) cannot be split") {
		t.Errorf("%v: %q", err, notices)
	}
}
