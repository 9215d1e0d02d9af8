// Package bug carries a panic, with the stack on which it happened, to the place
// that reports it.
//
// A panic on a worker's goroutine would end the process at once, with temporary
// files left behind and an exit status that means wrong usage. So a worker runs
// under Catch, and the goroutine that waits for it panics with the result.
package bug

import (
	"fmt"
	"runtime/debug"
)

// Panic is a fault of this program, and not of its input. It may be raised again
// or returned as an error; the command reports both as an internal error.
type Panic struct { //nolint:errname // it is a panic first, and an error only to travel
	What  string
	Stack []byte
}

// Error includes the stack, which a panic that is raised again would lose.
func (p *Panic) Error() string { return fmt.Sprintf("internal error: %s\n\n%s", p.What, p.Stack) }

// Catch calls f, and returns its panic, or nil.
func Catch(f func()) (caught *Panic) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *Panic:
			caught = value
		default:
			caught = &Panic{What: fmt.Sprint(value), Stack: debug.Stack()}
		}
	}()
	f()
	return nil
}
