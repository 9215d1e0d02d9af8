package atomicfile

import (
	"errors"
	"os"
)

// ErrLocked says that another open file holds the lock.
var ErrLocked = errors.New("the file is locked")

// TryLock locks f, which is open for writing, until it is closed. The system drops
// the lock when the process ends, however it ends, so no lock is ever stale.
//
// It returns ErrLocked rather than wait. File systems without locks refuse them in
// many ways, errno 524 among them, so any other failure is errors.ErrUnsupported.
func TryLock(f *os.File) error {
	err := tryLock(f)
	if err != nil && !errors.Is(err, ErrLocked) {
		return errors.ErrUnsupported
	}
	return err
}
