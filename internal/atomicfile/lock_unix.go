//go:build unix

package atomicfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// The two kinds of lock. They are variables so that tests can stand in for a
// cluster's file system.
var (
	flock     = unix.Flock
	fcntlLock = lockOpenFile
)

// tryLock takes both kinds. On GPFS only fcntl's is seen by other nodes, while
// flock's is the one that release 1 takes, and all that some systems have.
func tryLock(f *os.File) error {
	fd := int(f.Fd())
	flockErr := flock(fd, unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(flockErr, unix.EWOULDBLOCK) {
		return ErrLocked
	}
	err := fcntlLock(fd)
	if isHeld(err) && flockErr == nil {
		// Where the two kinds are one, the holder may be our own flock.
		_ = flock(fd, unix.LOCK_UN)
		err = fcntlLock(fd)
	}
	switch {
	case isHeld(err):
		return ErrLocked
	case err == nil:
		return nil
	}
	return flockErr
}

func isHeld(fcntlErr error) bool {
	return errors.Is(fcntlErr, unix.EAGAIN) || errors.Is(fcntlErr, unix.EACCES)
}
