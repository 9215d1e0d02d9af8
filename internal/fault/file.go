package fault

import (
	"errors"
	"os"
)

// File is an os.File whose writes and syncs pass the hook. It does not embed
// one, so that no method such as ReadFrom can write around the hook.
type File struct {
	file *os.File
	name string
}

// Wrap returns f as a File whose errors carry name, since an unnamed or
// temporary file's own name means nothing to a user.
func Wrap(f *os.File, name string) *File { return &File{file: f, name: name} }

// Name returns the name given to Wrap.
func (f *File) Name() string { return f.name }

// OS returns the underlying file, for system calls other than writes.
func (f *File) OS() *os.File { return f.file }

// Write leaves half of p written when it is made to fail, as a full disk might.
func (f *File) Write(p []byte) (int, error) {
	if err := check(OpWrite, f.name); err != nil {
		n, _ := f.file.Write(p[:len(p)/2])
		return n, err
	}
	n, err := f.file.Write(p)
	return n, f.named(err)
}

// WriteAt is like Write, at an offset.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	if err := check(OpWrite, f.name); err != nil {
		n, _ := f.file.WriteAt(p[:len(p)/2], offset)
		return n, err
	}
	n, err := f.file.WriteAt(p, offset)
	return n, f.named(err)
}

// Sync flushes the file to its disk.
func (f *File) Sync() error {
	if err := check(OpSync, f.name); err != nil {
		return err
	}
	return f.named(f.file.Sync())
}

// Truncate sets the file's size. It counts as a write.
func (f *File) Truncate(size int64) error {
	if err := check(OpWrite, f.name); err != nil {
		return err
	}
	return f.named(f.file.Truncate(size))
}

func (f *File) Read(p []byte) (int, error) {
	n, err := f.file.Read(p)
	return n, f.named(err)
}

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	return n, f.named(err)
}

// Seek implements io.Seeker.
func (f *File) Seek(offset int64, whence int) (int64, error) {
	n, err := f.file.Seek(offset, whence)
	return n, f.named(err)
}

// Close closes the file.
func (f *File) Close() error { return f.named(f.file.Close()) }

func (f *File) named(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		pathErr.Path = f.name
	}
	return err
}
