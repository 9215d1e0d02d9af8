//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

func writable(path string, _ fs.FileInfo) error { return unix.Access(path, unix.W_OK) }

func openVanishing(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(path); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

// syncDir makes a rename in dir survive a power cut, where that can be done.
func syncDir(dir string) error {
	file, err := os.Open(dir)
	if err == nil {
		err = fault.Wrap(file, dir).Sync()
		_ = file.Close()
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
