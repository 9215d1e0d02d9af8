package atomicfile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// Folder is a folder of outputs being written, which appear all at once.
//
// A folder cannot be without a name or hold a lock. So it is made in an annex of an
// empty hidden file, which does hold one, and whatever clears that file away clears
// its annex too.
type Folder struct {
	name, target string
	lock         *os.File
}

func annex(hidden string) string { return hidden + ".d" }

// CreateFolder starts the folder at path; a symbolic link is followed. Defer Discard,
// and finish with Commit, which replaces a folder that is there with all it holds.
func CreateFolder(path string) (*Folder, error) {
	t, err := follow(filepath.Clean(path))
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	Sweep(t.path)
	f := &Folder{name: path, target: t.path}
	if f.lock, err = openHidden(t.path); err != nil {
		return nil, cannotWrite(path, err)
	}
	_ = TryLock(f.lock) // without locks, Sweep goes by the file's age
	if err := os.MkdirAll(f.inAnnex("new"), 0o777); err != nil {
		f.Discard()
		return nil, cannotWrite(path, err)
	}
	return f, nil
}

func (f *Folder) inAnnex(name string) string { return filepath.Join(annex(f.lock.Name()), name) }

// Write adds a file, which is closed on return.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	shown := filepath.Join(f.name, name)
	created, err := os.Create(filepath.Join(f.inAnnex("new"), name))
	if err != nil {
		return cannotWrite(shown, err)
	}
	file := &File{file: fault.Wrap(created, shown)}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return cmp.Or(file.file.Sync(), file.close())
}

// Commit gives the folder its name. After an error, the path holds either what it
// held before or all of the new content.
func (f *Folder) Commit() error {
	if err := syncDir(f.inAnnex("new")); err != nil {
		return err
	}
	if old, err := os.Stat(f.target); err == nil {
		_ = os.Chmod(f.inAnnex("new"), old.Mode()) // some file systems have no modes
	}
	if err := fault.Rename(f.target, f.inAnnex("old")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return cannotWrite(f.name, err)
	}
	if err := fault.Rename(f.inAnnex("new"), f.target); err != nil {
		_ = os.Rename(f.inAnnex("old"), f.target) // there may have been none
		return cannotWrite(f.name, err)
	}
	return syncDir(filepath.Dir(f.target))
}

// Discard drops a folder that was not committed, or else the one that it replaced.
func (f *Folder) Discard() {
	_ = f.lock.Close() // nothing was written to it
	remove(f.lock.Name())
}
