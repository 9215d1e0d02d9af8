package read

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// longPath returns the lines of a path, enough to outrun the sample by many chunks.
func longPath(format string) (text string, lines int) {
	var b strings.Builder
	for ; b.Len() < sampleBytes+4*chunkBytes; lines++ {
		fmt.Fprintf(&b, format, lines, lines+1)
	}
	return b.String(), lines
}

func readStream(t *testing.T, content string, opt Options, sink record.Sink) (watch.Report, error) {
	t.Helper()
	opt.Stdin = strings.NewReader(content)
	return Files(t.Context(), []string{"-"}, opt, sink)
}

func TestLineNumbersAcrossChunks(t *testing.T) {
	for format, linesEach := range map[string]int{"%d %d\n": 1, "%d,%d\r\n": 1, "%d\t%d\t0.5\r": 1, "%d,%d,\"a\r\n\"\"b\"\n": 2, "n%d n%d\n\n": 2} {
		body, rows := longPath(format)
		for _, threads := range []int{1, 5} {
			_, err := readStream(t, "# c\n"+body+"oops\n"+body+"later\n", Options{Threads: threads}, &discard{})
			wantError(t, err, fmt.Sprintf(`standard input: line %d: "oops"`, rows*linesEach+2))
		}
		var sink discard
		report, err := readStream(t, body+"oops\n"+body+"later\n", Options{Reading: flags.Reading{SkipBadLines: true}}, &sink)
		if err != nil || report.SkippedLines != 2 || sink.rows != 2*rows {
			t.Errorf("%q: %d of %d rows, %d skipped, %v", format, sink.rows, 2*rows, report.SkippedLines, err)
		}
	}
}

func TestQuotedNewlinesAcrossChunks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	want := newGraph()
	text := []byte("src,dst\n")
	for len(text) < 5*chunkBytes {
		var batch record.Batch
		for _, after := range []string{",", "\n# an odd \" in a comment\n"} {
			label := "x"
			for range random.IntN(40) {
				label += []string{"\n", "\r\n", `"`, ",", "1,2\n", "# ", "é"}[random.IntN(7)]
			}
			text = fmt.Appendf(text, `"%s"%s`, strings.ReplaceAll(label, `"`, `""`), after)
			batch.Text = append(batch.Text, label...)
			batch.Ends = append(batch.Ends, uint32(len(batch.Text)))
		}
		if err := want.Add(&batch); err != nil {
			t.Fatal(err)
		}
	}
	got, err := readContent(t, "g.csv", string(text), Options{Threads: 3})
	if err != nil || got.rows != want.rows || got.String() != want.String() {
		t.Fatalf("read %d of %d rows, or other labels: %v", got.rows, want.rows, err)
	}
}

func TestLabelAfterManyIntegers(t *testing.T) {
	body, rows := longPath("%d %d\n")
	var sink discard
	report, err := readStream(t, body+"7 alice\n", Options{}, &sink)
	if err != nil || sink.rows != rows+1 || !strings.Contains(strings.Join(report.Warnings, ""), fmt.Sprint("line ", rows+1)) {
		t.Errorf("%d rows, %v, %v", sink.rows, report, err)
	}
	for _, guess := range []string{"1.0 2\n", "1e+05 2\n", "#tag 2\n"} {
		for _, content := range []string{guess + body + "7 alice\n", body + "7 alice\n" + guess} {
			_, err := readStream(t, content, Options{}, &discard{})
			wantError(t, err, strings.TrimSpace(guess), "7 alice", "--ids text")
		}
	}
}

func TestLongLines(t *testing.T) {
	longest := strings.Repeat("x", record.MaxLabelBytes)
	g, err := readContent(t, "g.csv", "src,dst\n"+longest+",a\na,\""+longest[1:]+"\n\"\nb,c\n", Options{})
	if err != nil || len(g.edges) != 3 || !g.vertices[longest] {
		t.Errorf("%d edges, %v", len(g.edges), err)
	}
	_, err = readContent(t, "g.csv", "src,dst\na,b\n"+longest+"x,a\n", Options{})
	wantError(t, err, "line 3", "limit of 1 MiB")

	endless := io.MultiReader(strings.NewReader("0 1\n1 2\n2 3\n3 4\n"), repeater("9"))
	_, err = Files(t.Context(), []string{"-"}, Options{Stdin: endless}, &discard{})
	wantError(t, err, "line 5", "limit of 16 MiB")
}

// repeater reads as its text for ever. A Read holds whole repeats.
type repeater string

func (r repeater) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(r), max(1, len(p)/len(r)))), nil
}

func TestLongComments(t *testing.T) {
	comments := strings.Repeat("% a comment of some length\n", 2*sampleBytes/27)
	for _, content := range []string{
		comments + "src,dst\n1,2\n2,3\n",
		"%%MatrixMarket matrix coordinate pattern general\n" + comments + "3 3 2\n1 2\n2 3\n",
		comments + "3 2\n2\n" + comments + "1 3\n2\n",
		strings.ReplaceAll(comments, "%", "c") + "p edge 3 2\n" + strings.ReplaceAll(comments, "%", "c") + "e 1 2\ne 2 3\n",
	} {
		if g, err := readContent(t, "g", content, Options{}); err != nil || g.String() != "1~2 2~3" {
			t.Errorf("%q: got %.40v, %v", content[len(content)-20:], g, err)
		}
	}
}

// Files longer than the sample must be recognised without their counts.
func TestLargeFilesWithoutAName(t *testing.T) {
	const n = 100_000
	build := func(header string, line func(i int) string) string {
		var b strings.Builder
		b.WriteString(header)
		for i := 1; i <= n; i++ {
			b.WriteString(line(i))
		}
		return b.String()
	}
	star := build(fmt.Sprintln(n+1, n), func(i int) string { return fmt.Sprint(i+1, " ") }) + "\n" + strings.Repeat("1\n", n)
	for _, c := range []struct {
		format, content string
		rows            int
	}{
		{"metis", star, 2 * n},
		{"metis", build(fmt.Sprintln(n, n), func(i int) string { return fmt.Sprintln((i+n-2)%n+1, i%n+1) }), 2 * n},
		{"mtx", build(fmt.Sprintln(n, n, n), func(i int) string { return fmt.Sprintln(i, i%n+1, 0.5) }), n},
		{"edgelist", build(fmt.Sprintln(n, n), func(i int) string { return fmt.Sprintln(i, i%n+1) }), n + 1},
		{"ligra", build(fmt.Sprint("AdjacencyGraph 1 ", n, " 0"), func(int) string { return "   0" }), n},
	} {
		var sink discard
		report, err := readStream(t, c.content, Options{}, &sink)
		if err != nil || report.Inputs[0].Format != c.format || sink.rows != c.rows {
			t.Errorf("%s: %d rows, %v, %v", c.format, sink.rows, report, err)
		}
	}
}

func TestMETISHubBeyondTheLineLimit(t *testing.T) {
	content := "3 2\n2" + strings.Repeat(" ", formats.MaxLineBytes) + "3\n1\n1\n"
	if g, err := readContent(t, "g.graph", content, Options{}); err != nil || g.String() != "1~2 1~3" {
		t.Errorf("got %v, %v", g, err)
	}
}

// sinkFunc is a Sink that only takes batches.
type sinkFunc func(*record.Batch) error

func (f sinkFunc) Add(batch *record.Batch) error           { return f(batch) }
func (sinkFunc) DeclareRange(string, uint64, uint64) error { return nil }

func TestBatchesDependOnContentAlone(t *testing.T) {
	body, _ := longPath("%d %d\r\n")
	batches := func(threads int, r io.Reader) (firsts []record.Pair) {
		sink := sinkFunc(func(b *record.Batch) error { firsts = append(firsts, b.Pairs[0]); return nil })
		if _, err := Files(t.Context(), []string{"-"}, Options{Threads: threads, Stdin: r}, sink); err != nil {
			t.Fatal(err)
		}
		return firsts
	}
	if a, b := batches(1, strings.NewReader(body)), batches(7, iotest.HalfReader(strings.NewReader(body))); len(a) < 5 || !slices.Equal(a, b) {
		t.Errorf("batches start at %v and at %v", a, b)
	}
}

func TestFailuresComeBack(t *testing.T) {
	body, _ := longPath("%d %d\n")
	failure := errors.New("failure")
	if _, err := readStream(t, body, Options{Reading: flags.Reading{SkipBadLines: true}}, sinkFunc(func(*record.Batch) error { return failure })); !errors.Is(err, failure) {
		t.Errorf("a failing sink gave %v", err)
	}
	for _, start := range []string{body, "AdjacencyGraph 1 9999999 0\n" + strings.Repeat("0\n", sampleBytes), string(compress(t, "gzip", []byte(body))[:9999])} {
		broken := io.MultiReader(strings.NewReader(start), iotest.ErrReader(failure))
		if _, err := Files(t.Context(), []string{"-"}, Options{Stdin: broken}, &discard{}); !errors.Is(err, failure) {
			t.Errorf("a failing read gave %v", err)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opt := Options{Stdin: repeater("1 2\n"), Progress: func(uint64, uint64) { cancel() }}
	if _, err := Files(ctx, []string{"-"}, opt, &discard{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an endless input gave %v", err)
	}

	ctx, cancel = context.WithCancel(t.Context())
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	go func() {
		_, _ = io.WriteString(writer, "1 2\n")
		cancel()
	}()
	if _, err := Files(ctx, []string{"-"}, Options{Stdin: silent}, &discard{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a silent pipe gave %v", err)
	}
}

func TestProgress(t *testing.T) {
	body, _ := longPath("%d %d\n")
	packed := compress(t, "gzip", []byte(body))
	dir := t.TempDir()
	size := uint64(len(body) + len(packed))
	var steps []uint64
	opt := Options{Progress: func(done, total uint64) {
		if steps = append(steps, done); total != size {
			t.Errorf("the total is %d, want %d", total, size)
		}
	}}
	if _, err := Files(t.Context(), []string{writeFile(t, dir, "a", []byte(body)), writeFile(t, dir, "b", packed)}, opt, &discard{}); err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(steps) || steps[0] >= size || steps[len(steps)-1] != size {
		t.Errorf("progress to %d went %v", size, steps)
	}
}

func BenchmarkRows(b *testing.B) {
	for _, c := range []struct {
		name, header, format string
		ids                  uint64
	}{
		{"plain", "", "%d %d\n", 1 << 23},
		{"wide", "", "%d\t%d\n", 1<<64 - 1},
		{"weighted", "", "%d,%d,0.731\r\n", 1 << 23},
		{"dimacs", "p sp 9000000 1000000\n", "a %d %d 4711\n", 1 << 23},
		{"columns", "w,src,dst\n", "5,%d,%d\n", 1 << 23},
		{"floats", "", "%d.0,%d.0\n", 1 << 23},
		{"labels", "", "user%d user%d\n", 1 << 23},
		{"quoted", "", "\"user%d\",\"user%d\"\n", 1 << 23},
	} {
		b.Run(c.name, func(b *testing.B) {
			const lines = 1_000_000
			random := rand.New(rand.NewPCG(1, 2))
			text := []byte(c.header)
			for range lines {
				text = fmt.Appendf(text, c.format, 1+random.Uint64N(c.ids), 1+random.Uint64N(c.ids))
			}
			path := writeFile(b, b.TempDir(), "g", text)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := Files(b.Context(), []string{path}, Options{Threads: 1}, &discard{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/lines, "ns/line")
		})
	}
}

// A folder of small parts spends much of its time on recognising each of them.
func BenchmarkSmallParts(b *testing.B) {
	const parts, rows = 100, 1000
	dir := b.TempDir()
	for part := range parts {
		var text []byte
		for row := range rows {
			text = fmt.Appendf(text, "%d %d\n", (part*rows+row)*7919%1000003, row*104729%1000003)
		}
		writeFile(b, dir, fmt.Sprint("part-", part), text)
	}
	for b.Loop() {
		if _, err := Files(b.Context(), []string{dir}, Options{}, &discard{}); err != nil {
			b.Fatal(err)
		}
	}
}
