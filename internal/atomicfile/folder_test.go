package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// fill writes a file of each name, which holds text.
func fill(f *Folder, text string, names ...string) (err error) {
	for i := 0; i < len(names) && err == nil; i++ {
		err = f.Write(names[i], func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
	}
	return err
}

func putFolder(path, text string, names ...string) error {
	f, err := CreateFolder(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f, text, names...); err != nil {
		return err
	}
	return f.Commit()
}

func TestEveryFailureLeavesTheOldFolderOrTheNew(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	for n, reached := 0, true; reached; n++ {
		must(t, putFolder(path, "old", "a", "b", "c"))
		var err error
		if reached = fault.FailAt(n, func() { err = putFolder(path+"/", "new", "a", "b") }); reached != errors.Is(err, fault.ErrInjected) {
			t.Fatalf("operation %d: %v", n, err)
		}
		text := content(t, filepath.Join(path, "a"))
		if text != content(t, filepath.Join(path, "b")) || !reached && text != "new" {
			t.Fatalf("operation %d leaves a mixed or a stale folder", n)
		}
		wantEntries(t, path, map[string]int{"old": 3, "new": 2}[text])
		wantEntries(t, dir, 1)
	}
}

func TestUnfinishedFoldersAreClearedAway(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	killed, err := CreateFolder(path)
	must(t, err)
	must(t, errors.Join(fill(killed, "killed", "a"), killed.lock.Close()))
	live, err := CreateFolder(path)
	must(t, err)
	defer live.Discard()
	wantEntries(t, dir, 2) // one lock, and its annex

	must(t, putFolder(path, "other", "a"))
	must(t, fill(live, "live", "a"))
	must(t, live.lock.Close()) // Windows removes no open file
	Abandon()
	wantEntries(t, dir, 1)
}

func TestFolderFollowsALink(t *testing.T) {
	dir := t.TempDir()
	if err := os.Symlink("real", filepath.Join(dir, "link")); err != nil {
		t.Skip(err)
	}
	must(t, putFolder(filepath.Join(dir, "link"), "text", "a"))
	wantEntries(t, filepath.Join(dir, "real"), 1)
}
