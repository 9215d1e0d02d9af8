//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"
)

// The test binary is also a small launcher, which starts its tasks on this machine and can
// make them fail. It acts as one if this is its first argument.
const asLauncher = "local-launcher"

// mishap is something that goes wrong in a launch.
type mishap string

// The faults. Up to launcherFails, they strike only the first launch of each step.
const (
	noMishap      mishap = "none"
	taskKilled    mishap = "kill"  // the task in the middle is killed
	resultCut     mishap = "cut"   // a result loses its second half
	resultFlipped mishap = "flip"  // a byte in the middle of a result changes
	resultStale   mishap = "stale" // a result is replaced by a sound file that answers something else
	launcherFails mishap = "fail"  // the launcher starts nothing
	// leaderStopped runs rank 0 alone, and then sends SIGTERM to the leader.
	leaderStopped mishap = "stop"
)

// localLauncher returns a launcher of so many ranks. It keeps notes in the folder state,
// which it needs only for a fault.
func localLauncher(ranks int, fault mishap, state string) string {
	self, _ := os.Executable() // the leader reports a launcher that is missing
	return fmt.Sprintf(`"%s" %s %d %s "%s"`, self, asLauncher, ranks, fault, state)
}

func init() {
	if len(os.Args) < 6 || os.Args[1] != asLauncher {
		return
	}
	ranks, err := strconv.Atoi(os.Args[2])
	if err == nil {
		err = launchLocally(ranks, mishap(os.Args[3]), os.Args[4], os.Args[5:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func launchLocally(ranks int, fault mishap, state string, command []string) error {
	plan := command[len(command)-1]
	step := filepath.Dir(plan)
	if fault != noMishap && fault != leaderStopped && os.Mkdir(filepath.Join(state, filepath.Base(step)), 0o777) != nil {
		fault = noMishap
	}
	if fault == launcherFails {
		return errors.New("the launcher has failed, as asked")
	}
	var tasks []*exec.Cmd
	for rank := range ranks {
		task := exec.Command(command[0], command[1:]...)
		task.Env = append(os.Environ(), fmt.Sprint("PMI_RANK=", rank), fmt.Sprint("PMI_SIZE=", ranks))
		task.Stdout, task.Stderr = os.Stdout, os.Stderr
		if err := task.Start(); err != nil {
			return err
		}
		if tasks = append(tasks, task); fault == leaderStopped {
			break
		}
		if fault == taskKilled && rank == ranks/2 {
			_ = task.Process.Kill() // Wait says how it ended
		}
	}
	var err error
	for _, task := range tasks {
		err = errors.Join(err, task.Wait())
	}
	if fault == leaderStopped {
		return stopLeader()
	}
	return errors.Join(err, spoil(step, plan, fault))
}

func stopLeader() error {
	leader, err := os.FindProcess(os.Getppid())
	if err == nil {
		err = leader.Signal(syscall.SIGTERM)
	}
	time.Sleep(time.Minute) // until the leader passes the signal on
	return err
}

func spoil(step, plan string, fault mishap) error {
	if fault == noMishap || fault == taskKilled {
		return nil
	}
	results, _ := filepath.Glob(filepath.Join(step, "result-*")) // none is reported below
	if len(results) == 0 {
		return errors.New("there is no result to spoil")
	}
	path := results[len(results)/2]
	content, err := os.ReadFile(path)
	switch {
	case err != nil:
	case fault == resultCut:
		content = content[:len(content)/2]
	case fault == resultFlipped:
		content[len(content)/2] ^= 1
	case len(results) > 1:
		content, err = os.ReadFile(results[0])
	default:
		content, err = os.ReadFile(plan)
	}
	return errors.Join(err, os.WriteFile(path, content, 0o666))
}
