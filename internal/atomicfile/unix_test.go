//go:build unix

package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestLinkAndModeSurvive(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		link, file := filepath.Join(dir, "link"), filepath.Join(dir, "file")
		must(t, os.Symlink("file", link))
		must(t, put(link, "through a dangling link"))
		must(t, os.Chmod(file, 0o600))
		must(t, put(link, "new"))
		info, err := os.Lstat(file)
		must(t, err)
		if got := content(t, file); got != "new" || info.Mode() != 0o600 {
			t.Fatalf("%q with mode %v", got, info.Mode())
		}
	})
}

func TestPipeIsWrittenNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, unix.Mkfifo(path, 0o600))
	must(t, Check(path)) // must not wait for a reader
	done := make(chan error)
	go func() { done <- put(path, "rows") }()
	got := content(t, path)
	must(t, <-done)
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != os.ModeNamedPipe || got != "rows" {
		t.Fatalf("read %q from %v, %v", got, info, err)
	}
}

func TestDescriptorIsAppendedTo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log, err := os.Create(path)
	must(t, err)
	defer log.Close()
	_, err = log.WriteString("before ")
	must(t, err)
	must(t, put(fmt.Sprintf("/dev/fd/%d", log.Fd()), "rows"))
	if got := content(t, path); got != "before rows" {
		t.Fatalf("got %q", got)
	}
}

func TestAbandonRemovesNames(t *testing.T) {
	onBothFileSystems(t, func(t *testing.T, dir string) {
		f, err := Create(filepath.Join(dir, "out"))
		must(t, err)
		defer f.Discard()
		Abandon()
		wantEntries(t, dir, 0)
	})
}
