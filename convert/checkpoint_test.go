package convert

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// resumable is a conversion of several parts, which is saved after each.
type resumable struct {
	t           *testing.T
	inputs      []string
	output, dir string
	opt         Options
	want        []byte
	wantReport  Report
}

func newResumable(t *testing.T, kind string, edges int) *resumable {
	const parts = 4
	work := t.TempDir()
	r := &resumable{t: t, output: filepath.Join(work, "graph.bin"), dir: t.TempDir()}
	r.opt = Options{Multigraph: true, Reading: Reading{NoHeader: true}}
	if kind == "late label" {
		r.opt.IDs = "text"
	}
	for part := range slices.Chunk(randomEdges(4, 900, edges, idKinds[kind]), edges/parts) {
		path := writeFile(t, work, "part-"+decimal(uint64(len(r.inputs))), part.text())
		check(t, os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour)))
		r.inputs = append(r.inputs, path)
	}
	var path string
	path, r.wantReport = converted(t, r.opt, r.inputs...)
	r.want = readFile(t, path)
	r.opt.Checkpoint, r.opt.CheckpointInterval = r.dir, time.Nanosecond
	return r
}

// interrupt runs until stop has accepted some progress, and reports whether that
// was before the end.
func (r *resumable) interrupt(opt Options, stop func(Progress) bool) bool {
	r.t.Helper()
	ctx, cancel := context.WithCancel(r.t.Context())
	defer cancel()
	opt.Progress = func(p Progress) {
		if stop(p) {
			cancel()
		}
	}
	_, err := Files(ctx, r.inputs, r.output, opt)
	if err != nil && !errors.Is(err, context.Canceled) {
		r.t.Fatal(err)
	}
	return err != nil
}

func while(step Step) func(Progress) bool { return func(p Progress) bool { return p.Step == step } }

func (r *resumable) finish(opt Options) Report {
	r.t.Helper()
	report, err := Files(r.t.Context(), r.inputs, r.output, opt)
	check(r.t, err)
	if !bytes.Equal(readFile(r.t, r.output), r.want) {
		r.t.Fatal("the resumed file differs")
	}
	if want := r.wantReport; report.Loops != want.Loops || report.Repeats != want.Repeats || !slices.Equal(report.Inputs, want.Inputs) {
		r.t.Errorf("the report is %+v, want %+v", report, want)
	}
	if left := names(r.t, r.dir); len(left) > 0 {
		r.t.Errorf("success leaves %v", left)
	}
	return report
}

func TestResumeFromEveryPoint(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"with gaps", "late large id", "late label"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			r := newResumable(t, kind, 12000)
			r.opt.CheckpointInterval = time.Hour
			resumed := map[uint64]bool{}
			for point := 1; ; point++ {
				// The two attempts differ in threads and memory, in either direction.
				first, second := withSmallRuns(r.opt), r.opt
				if first.Threads, second.Threads = 1, 3; point%2 == 0 {
					first, second = second, first
				}
				calls := 0
				stop := func(Progress) bool { calls++; return calls >= point }
				if !r.interrupt(first, stop) {
					if point%2 == 1 {
						break
					}
					continue
				}
				if calls = point - 2; r.interrupt(second, stop) {
					resumed[r.finish(second).ResumedEdges] = true
				}
			}
			if len(resumed) < 3 || !resumed[12000] {
				t.Errorf("the checkpoints held only these numbers of edges: %v", resumed)
			}
		})
	}
}

func TestReadInputIsNotReadAgain(t *testing.T) {
	r := newResumable(t, "labels", 4000)
	for _, touched := range []bool{false, true} {
		r.interrupt(r.opt, while(StepSorting))
		if touched {
			check(t, os.Chtimes(r.inputs[1], time.Time{}, time.Now().Add(-time.Minute)))
		}
		opt, read := r.opt, false
		opt.Progress = func(p Progress) { read = read || p.Step == StepReading }
		if report := r.finish(opt); read != touched || report.ResumedEdges != 4000 {
			t.Errorf("touched: %v, read again: %v, resumed edges: %d", touched, read, report.ResumedEdges)
		}
	}
}

func TestAnotherInputOfTheSameSizeAndTimeIsRefused(t *testing.T) {
	r := newResumable(t, "labels", 4000)
	if read.ChangeTime(r.inputs[0]) == 0 {
		t.Skip("this system cannot tell")
	}
	if !r.interrupt(r.opt, while(StepSorting)) {
		t.Fatal("the conversion was not stopped")
	}
	before, err := os.Stat(r.inputs[0])
	check(t, err)
	other := bytes.ReplaceAll(readFile(t, r.inputs[0]), []byte("3"), []byte("4"))
	for old := read.ChangeTime(r.inputs[0]); read.ChangeTime(r.inputs[0]) == old; { // until the clock ticks
		check(t, errors.Join(os.WriteFile(r.inputs[0], other, 0o666), os.Chtimes(r.inputs[0], time.Time{}, before.ModTime())))
	}
	if _, err := Files(t.Context(), r.inputs, r.output, r.opt); err == nil || !strings.Contains(err.Error(), r.dir) {
		t.Errorf("the checkpoint of the old input was not named: %v", err)
	}
}

func TestFailureOfEveryWriteSyncAndRename(t *testing.T) {
	for _, kind := range []string{"with gaps", "late label"} {
		r := newResumable(t, kind, 4000)
		scratch := withSmallRuns(r.opt)
		scratch.Checkpoint = ""
		for _, opt := range []Options{scratch, withSmallRuns(r.opt)} {
			n := 0
			for ; ; n++ {
				writeFile(t, filepath.Dir(r.output), "graph.bin", "old")
				var err error
				if !fault.FailAt(n, func() { _, err = Files(t.Context(), r.inputs, r.output, opt) }) {
					check(t, err)
					break
				}
				if !errors.Is(err, fault.ErrInjected) {
					t.Fatalf("failure %d gives the error %v", n, err)
				}
				if got := readFile(t, r.output); string(got) != "old" && !bytes.Equal(got, r.want) {
					t.Fatalf("failure %d leaves an output that is neither old nor new", n)
				}
				if left := names(t, filepath.Dir(r.output)); len(left) != len(r.inputs)+1 {
					t.Fatalf("failure %d leaves %v", n, left)
				}
				if opt.Checkpoint != "" {
					r.finish(opt)
				}
			}
			if n < 5 {
				t.Errorf("only %d operations could fail", n)
			}
		}
	}
}

func TestBadCheckpointIsNamedAndNotUsed(t *testing.T) {
	edit := func(path string, change func([]byte) []byte) error {
		return os.WriteFile(path, change(readFile(t, path)), 0o666)
	}
	flip := func(b []byte) []byte { b[len(b)/2] ^= 1; return b }
	const stateFile, runFile = "sdfs-big.convert.ckpt", "sdfs-big.convert.ckpt-data"
	for name, c := range map[string]struct {
		spoil func(*resumable) error
		want  error
	}{
		"flipped state": {func(r *resumable) error { return edit(filepath.Join(r.dir, stateFile), flip) }, checkpoint.ErrDamaged},
		"flipped runs":  {func(r *resumable) error { return edit(filepath.Join(r.dir, runFile), flip) }, checkpoint.ErrDamaged},
		"missing runs":  {func(r *resumable) error { return os.Remove(filepath.Join(r.dir, runFile)) }, checkpoint.ErrDamaged},
		"other options": {func(r *resumable) error { r.opt.Bipartite = true; return nil }, checkpoint.ErrForeign},
		"fewer inputs":  {func(r *resumable) error { r.inputs = r.inputs[1:]; return nil }, checkpoint.ErrForeign},
		"other order":   {func(r *resumable) error { slices.Reverse(r.inputs); return nil }, checkpoint.ErrForeign},
		"same size": {func(r *resumable) error {
			return edit(r.inputs[0], func(b []byte) []byte { return bytes.Replace(b, []byte(" 1"), []byte(" 2"), 1) })
		}, checkpoint.ErrForeign},
	} {
		t.Run(name, func(t *testing.T) {
			r := newResumable(t, "with gaps", 4000)
			r.interrupt(r.opt, func(p Progress) bool { return p.Done > p.Total*2/3 })
			check(t, c.spoil(r))
			_, err := Files(t.Context(), r.inputs, r.output, r.opt)
			if _, missing := os.Stat(r.output); !errors.Is(err, c.want) || !strings.Contains(err.Error(), r.dir) || missing == nil {
				t.Errorf("the error is %v, and the output's is %v", err, missing)
			}
		})
	}
}

func TestResumedPipeMustBringTheSameEdges(t *testing.T) {
	r := newResumable(t, "labels", 8000)
	var text string
	for _, input := range r.inputs {
		text += string(readFile(t, input))
	}
	r.inputs, r.opt.Stdin = []string{"-"}, strings.NewReader(text)
	r.interrupt(r.opt, while(StepSorting))
	for _, other := range []string{text + "a b\n", text[:strings.Index(text, "\n")+1], strings.Replace(text, "org/1", "org/2", 1)} {
		r.opt.Stdin = strings.NewReader(other)
		if _, err := Files(t.Context(), r.inputs, r.output, r.opt); !errors.Is(err, checkpoint.ErrForeign) {
			t.Errorf("the error is %v", err)
		}
	}
	r.opt.Stdin = strings.NewReader(text)
	report, err := Files(t.Context(), r.inputs, r.output, r.opt)
	if err != nil || report.ResumedEdges != 8000 || !bytes.Equal(readFile(t, r.output), r.want) {
		t.Errorf("resuming gives %+v, %v", report, err)
	}
}

// The saved folder has a bitmap, integers, labels, and runs of all three kinds.
// Never regenerate it: every release must resume what version 1 saved.
func TestResumesVersion1(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/checkpoint-v1")))
	t.Chdir(dir)
	path, report := converted(t, Options{Multigraph: true, Checkpoint: "."}, version1Inputs(t)...)
	const want = "P:1 P:2 P:3 P:9000000000 T:7 T:oak | P:1-P:2 P:1-T:oak P:2=P:3 P:9000000000-T:7"
	if got := spell(t, path).String(); got != want || report.ResumedEdges != 6 || report.Loops != 1 {
		t.Errorf("got %s and %+v, want %s", got, report, want)
	}
}

func version1Inputs(t *testing.T) []string {
	return []string{
		writeFile(t, ".", "a.csv", ":START_ID(P),:END_ID(P)\n1,2\n3,2\n"),
		writeFile(t, ".", "b.csv", ":START_ID(P),:END_ID(P)\n2,3\n1,1\n"),
		writeFile(t, ".", "c.csv", ":START_ID(P),:END_ID(T)\n9000000000,7\n1,oak\n"),
	}
}
