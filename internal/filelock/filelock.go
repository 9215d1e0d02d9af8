// Package filelock takes locks that the system drops when their process ends,
// however it ends, so that no lock is ever stale.
package filelock

import "errors"

// ErrHeld says that another open file holds the lock.
var ErrHeld = errors.New("the file is locked")
