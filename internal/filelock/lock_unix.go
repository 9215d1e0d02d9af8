//go:build unix

package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// Try locks f until it is closed. It returns ErrHeld rather than wait, and
// errors.ErrUnsupported on a file system that has no locks.
func Try(f *os.File) error {
	err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	switch {
	case errors.Is(err, unix.EWOULDBLOCK):
		return ErrHeld
	case errors.Is(err, unix.ENOLCK):
		return errors.ErrUnsupported
	}
	return os.NewSyscallError("flock", err)
}
