package atomicfile

import "errors"

// ErrLocked says that another open file holds the lock.
var ErrLocked = errors.New("the file is locked")
