// Package stop turns the signals that end a batch job into a cancelled context,
// and sees to it that the process does then end.
package stop

import (
	"context"
	"math"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// SignalError is the cause of a context that a signal cancelled.
type SignalError struct{ syscall.Signal }

func (s SignalError) Error() string { return "stopped by " + names[s.Signal] }

// Status is the exit status that a shell reports for death by this signal.
func (s SignalError) Status() int { return 128 + int(s.Signal) }

// Watcher listens for signals for the rest of the process's life.
type Watcher struct {
	patience atomic.Int64
}

// How long a process may go on after a signal.
const (
	// Prompt, the default, is ample to notice the context and clean up.
	Prompt = time.Second
	// Patient lets a checkpoint take as long as the scheduler allows.
	Patient = time.Duration(math.MaxInt64)
)

// Watch returns a context that the first signal cancels. If the process is
// still there after its patience (blocked on a pipe, say), or a user presses
// Ctrl-C twice, Watch calls force, which must exit. Other signals after the first
// change nothing, since a scheduler may send several: LSF follows its warning with
// SIGINT and SIGTERM.
func Watch(force func(SignalError)) (context.Context, *Watcher) {
	w := &Watcher{}
	w.SetPatience(Prompt)
	// A closed pipe becomes an error from write, which can be explained.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	for s := range names {
		if !signal.Ignored(s) { // as nohup asks
			signal.Notify(signals, s)
		}
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(SignalError{number})
		w.wait(number, signals)
		force(SignalError{number})
	}()
	return ctx, w
}

// SetPatience sets how long the process may go on after a signal.
func (w *Watcher) SetPatience(d time.Duration) { w.patience.Store(int64(d)) }

// wait returns when the process has had its time after the first signal.
func (w *Watcher) wait(first os.Signal, signals <-chan os.Signal) {
	const tick = 100 * time.Millisecond
	start := time.Now()
	var keys ctrlC
	keys.isSecond(first, start)
	for time.Since(start) < time.Duration(w.patience.Load()) {
		select {
		case s := <-signals:
			if keys.isSecond(s, time.Now()) {
				return
			}
		case <-time.After(tick):
		}
	}
}

// ctrlC remembers when the first SIGINT came.
type ctrlC struct{ first time.Time }

// isSecond notes a signal, and reports whether it is Ctrl-C pressed again.
func (c *ctrlC) isSecond(s os.Signal, now time.Time) bool {
	// A wrapper such as timeout or go run passes on the Ctrl-C we also got.
	const echo = 300 * time.Millisecond
	if s != syscall.SIGINT {
		return false
	}
	if c.first.IsZero() {
		c.first = now
	}
	return now.Sub(c.first) > echo
}
