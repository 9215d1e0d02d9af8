package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// onBothFileSystems runs test with unnamed files, and without, as on NFS.
func onBothFileSystems(t *testing.T, test func(t *testing.T, dir string)) {
	t.Run("native", func(t *testing.T) { test(t, t.TempDir()) })
	t.Run("hidden names", func(t *testing.T) {
		native := openUnnamed
		defer func() { openUnnamed = native }()
		openUnnamed = func(string) (*os.File, error) { return nil, errors.ErrUnsupported }
		test(t, t.TempDir())
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(path string, parts ...string) error {
	return Write(path, func(f *File) error {
		for _, part := range parts {
			if _, err := io.WriteString(f, part); err != nil {
				return err
			}
		}
		return nil
	})
}

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func wantEntries(t *testing.T, dir string, want int) {
	t.Helper()
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != want {
		t.Fatalf("the folder holds %v (%v), want %d entries", entries, err, want)
	}
}

func TestEveryFailureLeavesOldOrNew(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		path := filepath.Join(dir, "out")
		for n := 0; ; n++ {
			must(t, put(path, "old"))
			var err error
			reached := fault.FailAt(n, func() { err = put(path, "new ", "content") })
			got := content(t, path)
			wantEntries(t, dir, 1)
			if !reached {
				if err != nil || got != "new content" || n < 4 {
					t.Fatalf("after %d operations: %q, %v", n, got, err)
				}
				return
			}
			if !errors.Is(err, fault.ErrInjected) || got != "old" && got != "new content" {
				t.Fatalf("failure %d: %q, %v", n, got, err)
			}
		}
	})
}

func TestNothingAppearsWithoutCommit(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		path := filepath.Join(dir, strings.Repeat("é", 125))
		must(t, Check(path))
		f, err := Create(path)
		must(t, err)
		if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
			t.Fatalf("the output is visible early: %v", err)
		}
		f.Discard()
		if f.Commit() == nil {
			t.Fatal("a discarded file was committed")
		}
		wantEntries(t, dir, 0)
	})
}

func TestLitterIsSweptButLiveWritersAreNot(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		path := filepath.Join(dir, "out")
		live, err := Create(path)
		must(t, err)
		must(t, os.WriteFile(hiddenName(path), []byte("killed"), 0o666))
		must(t, os.WriteFile(hiddenName(path+".2"), []byte("another output's"), 0o666))
		must(t, put(path, "second"))
		_, err = live.Write([]byte("first"))
		must(t, errors.Join(err, live.Commit()))
		if got := content(t, path); got != "first" {
			t.Fatalf("got %q", got)
		}
		wantEntries(t, dir, 2)
	})
}

func TestCheckNamesTheOutput(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing", "out"), filepath.Join(dir, "new") + "/"} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), "cannot write "+path+":") {
			t.Errorf("Check(%s) = %v", path, err)
		}
	}
}

func TestScratchLeavesNothing(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		f, err := Scratch(dir)
		must(t, err)
		_, err = f.WriteAt([]byte("run"), 5)
		must(t, err)
		got := make([]byte, 3)
		if _, err := f.ReadAt(got, 5); err != nil || string(got) != "run" {
			t.Fatalf("read %q, %v", got, err)
		}
		must(t, f.Close())

		path, release, err := ScratchPath(dir)
		must(t, err)
		must(t, put(path, "graph"))
		if got := content(t, path); got != "graph" {
			t.Fatalf("got %q", got)
		}
		release()
		wantEntries(t, dir, 0)
	})
}
