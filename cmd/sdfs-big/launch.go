package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newTaskCommand) }

func newTaskCommand(s *session) *cobra.Command {
	return &cobra.Command{
		Use:    launch.Command + " PLAN",
		Short:  "Do one rank's share of a step; --launcher starts this",
		Hidden: true,
		Args:   wantArgs("PLAN"),
		RunE:   func(_ *cobra.Command, args []string) error { return launch.Serve(s.ctx, args[0]) },
	}
}

// launcherFlags send a command's work to the tasks of a cluster's launcher.
type launcherFlags struct{ launcher, work string }

// addLauncherFlags gives the flags to the commands that can use tasks.
func (s *session) addLauncherFlags(cmd *cobra.Command) {
	if !slices.Contains([]string{"convert", "run", "verify", "analyze"}, cmd.Name()) {
		return
	}
	var f launcherFlags
	cmd.Flags().StringVar(&f.launcher, "launcher", "", "spread the work over the tasks that this `COMMAND` starts, such as srun or 'mpirun -n 16'")
	cmd.Flags().StringVar(&f.work, "work", "", "exchange files with the tasks in `DIR`, which all nodes share")
	_ = cmd.MarkFlagDirname("work") // fails only for a flag that does not exist
	alone := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !cmd.Flags().Changed("launcher") && !cmd.Flags().Changed("work") {
			err := alone(cmd, args)
			if err == nil {
				s.removeLeftovers(jobName(cmd, args))
			}
			return err
		}
		if err := f.start(s, cmd, args); err != nil {
			return err
		}
		// Only a conversion's shards are of use to another attempt.
		resumes := cmd.Name() == "convert"
		if resumes && !slices.Contains(args, "-") {
			s.canResume.Store(true)
		}
		return s.endTasks(alone(cmd, args), resumes)
	}
}

func (f *launcherFlags) start(s *session, cmd *cobra.Command, args []string) error {
	if !cmd.Flags().Changed("launcher") {
		return usagef("--work needs --launcher")
	}
	if _, err := launch.Words(f.launcher); err != nil {
		return usagef("%w", err)
	}
	if f.work == "" {
		return usagef("--launcher needs --work, a folder that all nodes share")
	}
	config := launch.Config{Launcher: f.launcher, Work: f.work, Job: jobName(cmd, args), Memory: s.memory, Notice: jobUser{s}.Note}
	if cmd.Flags().Changed("threads") {
		config.Threads = s.threads
	}
	leader, err := launch.New(config)
	if err == nil {
		s.leader.Store(leader)
		s.ctx = launch.With(s.ctx, leader)
	}
	return err
}

// jobName is the command line, less what another attempt at the job may change.
func jobName(cmd *cobra.Command, args []string) []string {
	directory, _ := os.Getwd() // the first step reports that there is none
	name := append([]string{directory, cmd.Name()}, args...)
	free := []string{"launcher", "work", "threads", "memory", "tmp", "json", "quiet", "checkpoint", "checkpoint-interval"}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(free, flag.Name) {
			name = append(name, "--"+flag.Name+"="+flag.Value.String())
		}
	})
	return name
}

// endTasks clears the work folder, unless a command that resumes has ended with
// err and there is something to resume from.
func (s *session) endTasks(err error, resumes bool) error {
	leader := s.leader.Load()
	switch {
	case err == nil, !resumes, !s.canResume.Load():
	case isCancel(err) && leader.Stalled():
		return fmt.Errorf("%w: give the job the time to finish a shard", checkpoint.ErrStalled)
	case isCancel(err) && leader.StartedOver():
		// A script that copies the input anew at each start would requeue for ever.
		return fmt.Errorf("%w: it had to start over, as the input files or the binary have changed; if they stay as they are, the same command will resume", checkpoint.ErrStalled)
	case isCancel(err):
		return err
	case leader.HasResults():
		return fmt.Errorf("%w; the same command will use the finished shards in %s", err, leader.Folder())
	}
	return cmp.Or(err, leader.Remove())
}

// removeLeftovers clears up after an attempt at the job that had a launcher, and did not finish.
func (s *session) removeLeftovers(job []string) {
	if folder, err := launch.RemoveLeftovers(job); err != nil {
		s.warnf("cannot remove the work files of an earlier attempt with --launcher: %v", err)
	} else if folder != "" {
		s.notef("removed %s, which an earlier attempt with --launcher had left", folder)
	}
}

// awaitTasks gives a stopped command the time to end its tasks and to clear up,
// after which the process exits by itself.
func (s *session) awaitTasks() {
	if leader := s.leader.Load(); leader != nil {
		time.Sleep(launch.Grace + time.Second)
		if !s.canResume.Load() {
			_ = leader.Remove() // the signal is what gets reported
		}
	}
}

// spreadOver has the tasks, if there are any, make the passes over g.
func (s *session) spreadOver(g *scan.Graph, path string, opt scan.Options) (err error) {
	if leader := s.leader.Load(); leader != nil {
		s.tasks, err = passes.New(leader, g, path, opt)
	}
	return err
}
