package main

import (
	"runtime"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/stop"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// memoryFlag gives cmd the flag that ceiling reads.
func (s *session) memoryFlag(cmd *cobra.Command) {
	cmd.Flags().Var(memoryValue{&s.memory, &s.useAll}, "memory",
		"ceiling on resident memory, such as 8G, or auto for all that Slurm, the cgroup, rlimits and free RAM allow")
}

// ceiling returns --memory, or else what the system allows.
func (s *session) ceiling() limits.Ceiling { return job.Ceiling(s.memory) }

// job is the work on g, under the session's limits.
func (s *session) job(g job.Graph) *job.Job {
	return &job.Job{
		Graph: g, Threads: s.threads, Memory: s.memory, UseAll: s.useAll, Converting: s.converting,
		Uncached: s.uncached, Spread: s.tasks != nil, User: jobUser{s},
	}
}

// reserve refuses work on g that makes no search, unless there is room for its need
// besides the scan and the ids. Like a search, it may lower s.threads.
func (s *session) reserve(g job.Graph, need job.Need) error { return s.job(g).Reserve(need) }

// tableMemory is the need of writing a table of so many columns.
func tableMemory(style table.Style, columns int) job.Need {
	return func(threads int) uint64 { return table.Options{Style: style, Threads: threads}.Memory(columns) }
}

// jobUser is the session as a job sees it.
type jobUser struct{ *session }

func (u jobUser) Note(message string) { u.notef("%s", message) }
func (u jobUser) Warn(message string) { u.warnf("%s", message) }
func (u jobUser) Phase(name string)   { u.phase(name) }
func (u jobUser) Resumable()          { u.canResume.Store(true) }

func (u jobUser) UseThreads(threads int) {
	u.threads = threads
	runtime.GOMAXPROCS(min(threads, runtime.NumCPU()))
}

func (u jobUser) Saving(saving bool) {
	if saving {
		u.signals.SetPatience(stop.Patient)
	} else {
		u.signals.SetPatience(stop.Prompt)
	}
}

func (u jobUser) Progress(p core.Progress) {
	pass := "pass " + strconv.Itoa(p.Pass)
	if p.Stalled {
		pass += " (stalled, open vertices: " + count(p.Open) + ")"
	} else if p.Wrong > 0 {
		pass += " (wrong arcs: " + count(p.Wrong) + ", open vertices: " + count(p.Open) + ")"
	}
	u.progress(pass, p.Scanned, p.Total, progress.Edges)
}
