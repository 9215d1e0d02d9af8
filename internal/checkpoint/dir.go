// Package checkpoint keeps a job's saved state in a locked folder, in files that
// are atomic, checksummed, versioned and tied to the job that wrote them.
package checkpoint

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// Every file of ours is prefix + name + one of the suffixes.
const (
	prefix      = "sdfs-big."
	stateSuffix = ".ckpt"
	dataSuffix  = ".ckpt-data"
	lockName    = prefix + "lock"
)

// The reasons to refuse a folder or a file in it.
var (
	ErrBusy    = errors.New("is in use by another job")
	ErrDamaged = errors.New("is damaged")
	ErrForeign = errors.New("belongs to another job")
)

// ErrStalled joins the error of a job that was stopped before it got past its
// checkpoint. Running it again for as long would gain nothing, for ever.
var ErrStalled = errors.New("stopped without any progress since the last attempt")

// Identity is everything that must be the same for saved state to be used: the
// command, the content of its input, and the parameters that shape its result.
// Keys and values appear in error messages.
type Identity map[string]string

// Dir is an open, locked checkpoint folder.
type Dir struct {
	path     string
	identity Identity
	lock     *os.File
	locked   bool
}

// Open makes the folder if need be, locks it, and refuses it if it holds the
// state of a job with another identity. Defer Close, and call Finish on success.
func Open(path string, identity Identity) (*Dir, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("checkpoint folder: %w", err)
	}
	d := &Dir{path: path, identity: identity}
	if err := d.acquire(); err != nil {
		return nil, err
	}
	if err := d.checkOwner(); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Dir) acquire() error {
	path := filepath.Join(d.path, lockName)
	for {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			return fmt.Errorf("checkpoint folder: %w", err)
		}
		err = atomicfile.TryLock(file)
		// A job that was just ending may have removed the file we locked.
		if errors.Is(err, errors.ErrUnsupported) || err == nil && isAt(file, path) {
			d.lock, d.locked = file, err == nil
			return nil
		}
		_ = file.Close()
		if errors.Is(err, atomicfile.ErrLocked) {
			return fmt.Errorf("checkpoint folder %s %w; give each job its own", d.path, ErrBusy)
		}
		if err != nil {
			return fmt.Errorf("checkpoint folder %s: %w", d.path, err)
		}
	}
}

func isAt(file *os.File, path string) bool {
	opened, err := file.Stat()
	if err != nil {
		return false
	}
	current, err := os.Stat(path)
	return err == nil && os.SameFile(opened, current)
}

func (d *Dir) checkOwner() error {
	paths, err := d.list(stateSuffix)
	if err != nil {
		return err
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = d.readHeader(file)
		_ = file.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *Dir) list(suffix string) ([]string, error) {
	entries, err := os.ReadDir(d.path)
	var paths []string
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) {
			paths = append(paths, filepath.Join(d.path, name))
		}
	}
	return paths, err
}

// Locked is false on a file system without locks, where nothing keeps a second
// job out of the folder.
func (d *Dir) Locked() bool { return d.locked }

// Path returns the file in which Save keeps name.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, prefix+name+stateSuffix) }

// Data opens or creates a plain file for what is too large to rewrite at every
// save. The caller syncs it, and then saves its length and checksums with Save.
func (d *Dir) Data(name string) (*fault.File, error) {
	path := filepath.Join(d.path, prefix+name+dataSuffix)
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	return fault.Wrap(file, path), nil
}

// Remove deletes what was saved as name, if anything was.
func (d *Dir) Remove(name string) error {
	if err := os.Remove(d.Path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Finish removes our files, and nothing else, and closes the folder. Saved state
// goes before data, so that a kill half-way leaves none that points at nothing.
func (d *Dir) Finish() error {
	defer d.Close()
	for _, suffix := range []string{stateSuffix, dataSuffix} {
		paths, err := d.list(suffix)
		if err != nil {
			return err
		}
		for _, path := range paths {
			atomicfile.Sweep(path)
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// Close unlocks the folder and keeps what was saved. It may be called twice.
func (d *Dir) Close() {
	if d.lock == nil {
		return
	}
	// Removing first keeps the lock until the name is gone; Windows cannot.
	err := os.Remove(d.lock.Name())
	_ = d.lock.Close()
	if err != nil {
		_ = os.Remove(d.lock.Name())
	}
	d.lock = nil
}
