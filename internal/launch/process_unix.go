//go:build unix

package launch

import (
	"os/exec"
	"syscall"
	"time"
)

// guardScript waits for its input to end, as it does when the leader dies in any way. It then
// withdraws the plan, and stops its own process group. Linux's signal for the death of a parent
// would not do: it comes once for each thread, and at a second one mpirun abandons its tasks.
const guardScript = `read -r _; rm -f "$0"; kill -TERM 0`

// isolate gives a launcher a process group of its own, so that a signal reaches the tasks
// even through a script that passes none on, and a guard there, in case the leader is killed.
// killRest ends what is left of the group.
func isolate(cmd *exec.Cmd, plan string) (killRest func(), err error) {
	guard := exec.Command("/bin/sh", "-c", guardScript, plan)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err != nil { // guard holds it open until Wait
		return nil, err
	}
	if err := guard.Start(); err != nil {
		return nil, err
	}
	group := guard.Process.Pid
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
	cmd.Cancel = func() error { return syscall.Kill(-group, syscall.SIGTERM) }
	return func() {
		_ = syscall.Kill(-group, syscall.SIGKILL) // as a rule, only the guard is left
		_ = guard.Wait()
	}, nil
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for this process
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
