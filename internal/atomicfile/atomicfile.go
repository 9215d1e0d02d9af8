// Package atomicfile writes outputs that appear whole or not at all, and makes
// scratch files that do not outlive their process.
//
// Writing in place leaves a file that looks finished when a job is killed, and
// a temporary name leaves gigabytes of litter. So on Linux an output has no name
// until it is complete. Where the file system cannot do that (NFS, for one) it
// has a hidden name, and the next attempt at the same output clears it away.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// File is an output being written. It does no buffering.
type File struct {
	file    *fault.File
	target  target
	hidden  string // the temporary name, if it has one yet
	noLocks bool   // on its file system
	closed  bool
	written int64
	flushed int64 // how much of written is on its way to the disk
}

// Create starts the output at path. Standard output, a device and a pipe are
// written to directly; a symbolic link is followed. Defer Discard, and finish
// with Commit.
func Create(path string) (*File, error) {
	if path == Stdout {
		return &File{file: fault.Wrap(os.Stdout, "standard output"), target: target{inPlace: true}}, nil
	}
	t, err := inspect(path)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	f := &File{target: t}
	file, err := f.open()
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	f.file = fault.Wrap(file, path)
	if !t.inPlace {
		// The lock keeps Sweep from the hidden name.
		f.noLocks = errors.Is(TryLock(file), errors.ErrUnsupported)
	}
	if t.old != nil && !t.inPlace {
		_ = file.Chmod(t.old.Mode().Perm()) // some file systems have no modes
	}
	return f, nil
}

func (f *File) open() (*os.File, error) {
	if f.target.inPlace {
		// Appending respects a shell's >> behind /dev/stdout.
		return os.OpenFile(f.target.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	Sweep(f.target.path)
	if file, err := openUnnamed(filepath.Dir(f.target.path)); err == nil {
		return file, nil
	}
	file, err := openHidden(f.target.path)
	if err == nil {
		f.hidden = file.Name()
	}
	return file, err
}

// Check returns the error that Create would, and changes nothing.
func Check(path string) error {
	if path == Stdout {
		return nil
	}
	// Opening a pipe would wait for its reader, and closing it would end it.
	if t, err := inspect(path); err == nil && t.inPlace {
		return nil
	}
	f, err := Create(path)
	if err == nil {
		f.Discard()
	}
	return err
}

// Write replaces the file at path with what write produces.
func Write(path string, write func(*File) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return f.Commit()
}

// Name returns the output's name as errors show it.
func (f *File) Name() string { return f.file.Name() }

// flushBytes is how much may be written before the disk is told to start on it,
// so that the sync in Commit has little left to wait for.
const flushBytes = 16 << 20

func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	f.written += int64(n)
	if !f.target.inPlace && f.written-f.flushed >= flushBytes {
		startFlush(f.file.OS(), f.flushed, f.written-f.flushed)
		f.flushed = f.written
	}
	return n, err
}

// Commit syncs the file and gives it its name. After an error, the path holds
// either what it held before or all of the new content.
func (f *File) Commit() error {
	if f.closed {
		return cannotWrite(f.Name(), fs.ErrClosed)
	}
	defer f.Discard()
	if f.target.inPlace {
		return f.close()
	}
	if err := f.file.Sync(); err != nil {
		return err
	}
	if f.hidden == "" {
		hidden := hiddenName(f.target.path)
		if err := link(f.file.OS(), hidden); err != nil {
			return cannotWrite(f.Name(), err)
		}
		f.hidden = hidden
	}
	if err := f.close(); err != nil {
		return err
	}
	if err := fault.Rename(f.hidden, f.target.path); err != nil {
		return cannotWrite(f.Name(), err)
	}
	unfinished.Delete(f.hidden)
	f.hidden = ""
	if f.noLocks {
		sweep(f.target.path, processStart)
	}
	return syncDir(filepath.Dir(f.target.path))
}

// Discard drops an output that was not committed, and otherwise does nothing.
func (f *File) Discard() {
	_ = f.close() // the content is being thrown away
	if f.hidden != "" {
		remove(f.hidden)
		f.hidden = ""
	}
}

func (f *File) close() error {
	wasClosed := f.closed
	f.closed = true
	if wasClosed || f.file.OS() == os.Stdout {
		return nil
	}
	return f.file.Close()
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

// cause strips the temporary name from an error of the os package.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
