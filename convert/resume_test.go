package convert

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
)

// attempt stops a conversion after so many reports of reading, as a time limit would.
func attempt(t *testing.T, inputs []string, output string, opt Options, reports int) (Report, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opt.Progress = func(p Progress) {
		if reports--; reports <= 0 && p.Step == StepReading {
			cancel()
		}
	}
	return Files(ctx, inputs, output, opt)
}

func TestShortAttemptsAddUp(t *testing.T) {
	t.Parallel()
	const m = 90000
	spaces := pairs(m, "%d %d\n")
	part := gzipped(t, spaces[:strings.LastIndex(spaces[:200<<10], "\n")+1])
	for name, parts := range map[string][]string{
		"plain text":       {"\xef\xbb\xbfsrc,dst\n" + pairs(m, "v%d,%d\n") + "bad\n"},
		"matrix":           {"%%MatrixMarket matrix coordinate pattern symmetric\n9000 9000 90000\n" + spaces},
		"compressed parts": {part, part, part, part},
		"row groups":       {rowGroups(t, 9000)},
	} {
		dir := t.TempDir()
		var inputs []string
		for i, content := range parts {
			inputs = append(inputs, writeFile(t, dir, decimal(uint64(i)), content))
			check(t, os.Chtimes(inputs[i], time.Time{}, time.Now().Add(-time.Hour)))
		}
		opt := Options{Directed: true, Multigraph: true, Reading: Reading{SkipBadLines: true}}
		whole, want := converted(t, opt, inputs...)
		opt.Checkpoint = filepath.Join(dir, "checkpoint")
		output := filepath.Join(dir, "out.bin")
		for attempts := 1; ; attempts++ {
			got, err := attempt(t, inputs, output, opt, 4)
			if err == nil {
				if attempts < 3 || dump(t, output) != dump(t, whole) || got.Repeats != want.Repeats ||
					len(got.Inputs) != len(parts) || strings.Join(got.Warnings, "") != strings.Join(want.Warnings, "") {
					t.Errorf("%s: %d attempts give %+v, want %+v", name, attempts, got, want)
				}
				break
			}
			if !errors.Is(err, context.Canceled) || errors.Is(err, checkpoint.ErrStalled) || attempts > 20 {
				t.Fatalf("%s: attempt %d: %v", name, attempts, err)
			}
		}
	}
}

func TestAnAttemptThatGainsNothingFails(t *testing.T) {
	dir, text := t.TempDir(), pairs(60000, "%d %d\n")
	opt, output := Options{Checkpoint: filepath.Join(dir, "checkpoint")}, filepath.Join(dir, "out.bin")
	for i, c := range []struct {
		reports int
		stalled bool
	}{{3, false}, {2, true}, {4, false}} {
		opt.Stdin = strings.NewReader(text)
		_, err := attempt(t, []string{"-"}, output, opt, c.reports)
		if !errors.Is(err, context.Canceled) || errors.Is(err, checkpoint.ErrStalled) != c.stalled {
			t.Errorf("attempt %d: %v", i+1, err)
		}
	}
}

func TestWritingThatNeverEndsFails(t *testing.T) {
	r := newResumable(t, "with gaps", 4000)
	for i, stalled := range []bool{false, false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		opt := r.opt
		opt.smallRuns, opt.Progress = true, func(p Progress) {
			if p.Step == StepWriting {
				cancel()
			}
		}
		if _, err := Files(ctx, r.inputs, r.output, opt); !errors.Is(err, context.Canceled) || errors.Is(err, checkpoint.ErrStalled) != stalled {
			t.Errorf("attempt %d: %v", i+1, err)
		}
		cancel()
	}
	r.finish(r.opt)
}
