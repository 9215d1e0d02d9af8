package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stop"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// session is what every subcommand shares: the global flags, the streams, and
// the signals.
type session struct {
	ctx     context.Context // cancelled by a signal
	signals *stop.Watcher
	started time.Time

	json    bool
	quiet   bool
	threads int
	memory  limits.Size // --memory, or 0
	useAll  bool        // --memory auto

	converting limits.Size                   // the peak of converting the graph, if it had to be
	uncached   bool                          // --drop-cache
	tasks      driver.Tasks                  // makes the passes over the open graph; nil without --launcher
	leader     atomic.Pointer[launch.Leader] // launches the tasks

	meter     *progress.Meter
	summaryTo io.Writer
	stdinCopy string      // the temporary file that stands for standard input
	begun     bool        // the command line was understood
	canResume atomic.Bool // a signal means exit 75
}

func newSession() *session {
	s := &session{started: time.Now(), meter: progress.New(os.Stderr), summaryTo: os.Stdout}
	s.ctx, s.signals = stop.Watch(s.forceExit)
	return s
}

// progress shows how far the step called label has come; total is 0 if unknown.
func (s *session) progress(label string, done, total uint64, unit progress.Unit) {
	if !s.quiet {
		s.meter.Update(label, done, total, unit)
	}
}

// phase shows that work called label, which has nothing to count, is under way.
func (s *session) phase(label string) {
	if !s.quiet {
		s.meter.Phase(label)
	}
}

// notef tells the user of something that was decided for them.
func (s *session) notef(format string, args ...any) {
	if !s.quiet {
		s.say("note: " + fmt.Sprintf(format, args...))
	}
}

// warnf tells the user of something that may be wrong.
func (s *session) warnf(format string, args ...any) {
	s.say("warning: " + fmt.Sprintf(format, args...))
}

func (s *session) say(message string) { s.meter.Println("sdfs-big: " + message) }

// resumable declares that from here on a signal leaves a checkpoint, and allows
// time to write it.
func (s *session) resumable() {
	s.canResume.Store(true)
	s.signals.SetPatience(stop.Patient)
}

// elapsed is the time since the process started.
func (s *session) elapsed() seconds { return since(s.started) }
