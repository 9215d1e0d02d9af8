package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stop"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bug"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
)

// Exit statuses. A signal without a checkpoint gives 128 plus its number.
const (
	exitFailure   = 1
	exitUsage     = 2
	exitNotForest = 3
	exitResume    = 75 // EX_TEMPFAIL
)

// statusError is an error with an exit status other than exitFailure.
type statusError struct {
	status int
	err    error
}

func (e statusError) Error() string { return e.err.Error() }
func (e statusError) Unwrap() error { return e.err }

// usagef is the error for a command line that makes no sense.
func usagef(format string, args ...any) error {
	return statusError{exitUsage, fmt.Errorf(format, args...)}
}

// notForest marks err as saying that a tree is not a DFS forest of its graph.
func notForest(err error) error { return statusError{exitNotForest, err} }

// execute runs a command line and returns its exit status.
func (s *session) execute(args []string) (status int) {
	root := newRootCommand(s)
	root.SetArgs(args)
	var cmd *cobra.Command
	var err error
	if caught := bug.Catch(func() { cmd, err = root.ExecuteContextC(s.ctx) }); caught != nil {
		err = caught
	}
	s.meter.Clear()
	if caught, ok := errors.AsType[*bug.Panic](err); ok {
		return s.reportBug(caught)
	}
	if err == nil {
		return 0
	}
	// Whatever failed after a signal, the signal is the likely reason: it also
	// ends the other programs of a pipeline.
	if signal, ok := errors.AsType[stop.SignalError](context.Cause(s.ctx)); ok && (!s.canResume.Load() || isCancel(err)) {
		return s.stopped(signal)
	}
	status = exitFailure
	if known, ok := errors.AsType[statusError](err); ok {
		status = known.status
	} else if !s.begun {
		status = exitUsage
	}
	if status == exitUsage {
		err = fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	}
	message := err.Error()
	if s.stdinCopy != "" {
		message = strings.ReplaceAll(message, s.stdinCopy+":", "standard input:")
	}
	s.say(message)
	return status
}

// reportBug leaves out whatever wrapped the panic, such as the name of the input,
// which is not to blame.
func (s *session) reportBug(caught *bug.Panic) int {
	s.say(fmt.Sprintf("internal error: %s\nThis is a bug in sdfs-big %s, not a fault of your input. Please report it, with the command and this trace:\n\n%s",
		caught.What, versionText(), bytes.TrimSpace(caught.Stack)))
	return exitFailure
}

func isCancel(err error) bool {
	_, bySignal := errors.AsType[stop.SignalError](err)
	return (bySignal || errors.Is(err, context.Canceled)) && !errors.Is(err, checkpoint.ErrStalled)
}

func (s *session) stopped(signal stop.SignalError) int {
	if s.canResume.Load() {
		s.say(signal.Error() + "; the same command will resume from the checkpoint")
		return exitResume
	}
	s.say(signal.Error())
	return signal.Status()
}

// forceExit ends a process that did not end by itself after a signal.
func (s *session) forceExit(signal stop.SignalError) {
	s.awaitTasks()
	atomicfile.Abandon()
	s.meter.Clear()
	os.Exit(s.stopped(signal))
}
