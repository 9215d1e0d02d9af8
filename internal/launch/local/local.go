// Package local is a small launcher for tests and benchmarks: it starts its tasks
// on this machine, and can make them fail. A binary that calls Serve at its start
// can be given as --launcher, in the words that Command returns.
package local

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

const marker = "local-launcher"

// Fault is something that goes wrong in a launch.
type Fault string

// The faults. Up to Fail, they strike only the first launch of each step.
const (
	None  Fault = "none"
	Kill  Fault = "kill"  // the task in the middle is killed
	Cut   Fault = "cut"   // a result loses its second half
	Flip  Fault = "flip"  // a byte in the middle of a result changes
	Stale Fault = "stale" // a result is replaced by a sound file that answers something else
	Fail  Fault = "fail"  // the launcher starts nothing
	// Stop runs rank 0 alone, and then sends SIGTERM to the leader.
	Stop Fault = "stop"
)

// Command returns a launcher of so many ranks. It keeps notes in the folder state,
// which it needs only for a fault.
func Command(ranks int, fault Fault, state string) string {
	self, _ := os.Executable() // the leader reports a launcher that is missing
	return fmt.Sprintf(`"%s" %s %d %s "%s"`, self, marker, ranks, fault, state)
}

// Serve returns at once, unless this process was started as a Command.
func Serve() {
	if len(os.Args) < 6 || os.Args[1] != marker {
		return
	}
	ranks, err := strconv.Atoi(os.Args[2])
	if err == nil {
		err = run(ranks, Fault(os.Args[3]), os.Args[4], os.Args[5:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func run(ranks int, fault Fault, state string, command []string) error {
	plan := command[len(command)-1]
	step := filepath.Dir(plan)
	if fault != None && fault != Stop && os.Mkdir(filepath.Join(state, filepath.Base(step)), 0o777) != nil {
		fault = None
	}
	if fault == Fail {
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
		if tasks = append(tasks, task); fault == Stop {
			break
		}
		if fault == Kill && rank == ranks/2 {
			_ = task.Process.Kill() // Wait says how it ended
		}
	}
	var err error
	for _, task := range tasks {
		err = errors.Join(err, task.Wait())
	}
	if fault == Stop {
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

func spoil(step, plan string, fault Fault) error {
	if fault == None || fault == Kill {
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
	case fault == Cut:
		content = content[:len(content)/2]
	case fault == Flip:
		content[len(content)/2] ^= 1
	case len(results) > 1:
		content, err = os.ReadFile(results[0])
	default:
		content, err = os.ReadFile(plan)
	}
	return errors.Join(err, os.WriteFile(path, content, 0o666))
}
