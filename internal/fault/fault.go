// Package fault lets tests fail any write, sync or rename. Everything that
// writes a file does so through File and Rename; outside tests no hook is set
// and they cost one atomic load.
package fault

import (
	"errors"
	"os"
	"sync/atomic"
)

// Op is an operation that can be made to fail.
type Op string

// The operations.
const (
	OpWrite  Op = "write"
	OpSync   Op = "sync"
	OpRename Op = "rename"
)

// ErrInjected is the failure that FailAt injects.
var ErrInjected = errors.New("injected failure")

// Hook is called, perhaps concurrently, before each operation. An error makes
// the operation fail.
type Hook func(op Op, path string) error

var hook atomic.Pointer[Hook]

// Inject sets the hook of the whole process until restore is called, so a test
// that uses it cannot be parallel.
func Inject(h Hook) (restore func()) {
	previous := hook.Swap(&h)
	return func() { hook.Store(previous) }
}

// FailAt runs job with its nth operation, counted from 0, failing, and reports
// whether job got that far. Raise n until it does not, to try every failure.
func FailAt(n int, job func()) (reached bool) {
	var count atomic.Int64
	defer Inject(func(Op, string) error {
		if count.Add(1) == int64(n)+1 {
			return ErrInjected
		}
		return nil
	})()
	job()
	return count.Load() > int64(n)
}

func check(op Op, path string) error {
	if h := hook.Load(); h != nil {
		if err := (*h)(op, path); err != nil {
			return &os.PathError{Op: string(op), Path: path, Err: err}
		}
	}
	return nil
}

// Rename is os.Rename.
func Rename(from, to string) error {
	if err := check(OpRename, to); err != nil {
		return err
	}
	return os.Rename(from, to)
}
