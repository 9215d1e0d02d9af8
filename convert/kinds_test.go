package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// kindedFiles returns two files in which many edges are repeated, and the pairs of
// vertices that have two different ones.
func kindedFiles(t *testing.T, format string) (paths []string, parallel map[[2]string]bool) {
	t.Helper()
	random, dir := rand.New(rand.NewPCG(3, 4)), t.TempDir()
	first, parallel := map[[2]string]string{}, map[[2]string]bool{}
	for part, prefix := range []string{"", "v"} { // the second ends the direct stage
		var text strings.Builder
		for range 9000 {
			a, b := fmt.Sprint(random.IntN(110)), fmt.Sprint(prefix[:random.IntN(len(prefix)+1)], random.IntN(110))
			kind, other := random.IntN(9)/8, random.IntN(9)/8
			identity := fmt.Sprint(a, " ", b, " ", kind)
			switch format {
			case "sif":
				fmt.Fprintf(&text, "%s k%d %s\n%s\n", a, kind, b, a)
			case "nt":
				fmt.Fprintf(&text, "<%s> <k%d> <%s> .\n", a, kind, b)
			default:
				const link = "L\t%s\t%c\t%s\t%c\t%s\n"
				forward, back := fmt.Sprintf(link, a, "+-"[kind], b, "+-"[other], "2M1I"), fmt.Sprintf(link, b, "-+"[other], a, "-+"[kind], "1D2M")
				identity = min(forward[:len(forward)-5], back[:len(back)-5])
				text.WriteString([]string{forward, back}[random.IntN(2)])
			}
			if pair := unordered(a, b); first[pair] == "" {
				first[pair] = identity
			} else if first[pair] != identity && a != b {
				parallel[pair] = true
			}
		}
		paths = append(paths, writeFile(t, dir, fmt.Sprint(part, ".", format), text.String()))
	}
	return paths, parallel
}

// stopEarly leaves a checkpoint from within the input.
func stopEarly(t *testing.T, opt Options, paths []string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opt.Progress = func(p Progress) {
		if p.Done == p.Total {
			cancel()
		}
	}
	if _, err := Files(ctx, paths, os.DevNull, opt); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestOnlyDifferentStatementsAreParallel(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"sif", "nt", "gfa"} {
		paths, want := kindedFiles(t, format)
		if _, err := sameOnTasks(t, Options{Multigraph: true}, paths...); err != nil {
			t.Error(err)
		}
		for _, opt := range []Options{{}, {smallRuns: true}, {smallRuns: true, Checkpoint: t.TempDir()}} {
			if opt.Multigraph = true; opt.Checkpoint != "" {
				stopEarly(t, opt, paths)
			}
			path, _ := converted(t, opt, paths...)
			if got := spell(t, path).parallel; !maps.Equal(got, want) {
				t.Errorf("%s with %+v: %d edges are parallel, want %d", format, opt, len(got), len(want))
			}
		}
	}
}

// An attempt that gains nothing still writes its state, after it has dropped the runs
// of statements from the sorter.
func TestAnIdleAttemptKeepsTheStatements(t *testing.T) {
	t.Parallel()
	paths, _ := kindedFiles(t, "nt")
	want, _ := converted(t, Options{Multigraph: true}, paths[0])
	opt := Options{Multigraph: true, Checkpoint: t.TempDir()}
	for range 2 {
		ctx, cancel := context.WithCancel(t.Context())
		stopping := opt
		stopping.Progress = func(p Progress) {
			if p.Step == StepWriting {
				cancel()
			}
		}
		stopping.Notice = func(message string) {
			if strings.HasPrefix(message, "resuming") {
				cancel()
			}
		}
		stopping.smallRuns = true
		if _, err := Files(ctx, paths[:1], os.DevNull, stopping); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	if got, report := converted(t, opt, paths[0]); !bytes.Equal(readFile(t, got), readFile(t, want)) {
		t.Errorf("the resumed conversion gives another graph: %+v", report)
	}
}

func TestEdgesBeyondALimitAreNotSpilled(t *testing.T) {
	t.Parallel()
	for _, prefix := range []string{"", "v"} {
		var text strings.Builder
		for i := range 40_000 {
			fmt.Fprintf(&text, "%s%d %s%d %d\n", prefix, i*7919%9973, prefix, i*i%9967, i%10)
		}
		input := writeFile(t, t.TempDir(), "g.txt", text.String())
		_, all := converted(t, Options{smallRuns: true, Reading: Reading{Columns: []string{"1", "2"}}}, input)
		_, few := converted(t, Options{smallRuns: true, Reading: Reading{Columns: []string{"1", "2"}, Min: []string{"3=9"}}}, input)
		if few.Vertices != all.Vertices || 4*few.SpilledBytes > all.SpilledBytes || 3*few.SortRuns > all.SortRuns {
			t.Errorf("a tenth of the edges gives %+v, and all %+v", few, all)
		}
	}
}
