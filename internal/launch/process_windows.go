package launch

import (
	"os/exec"
	"syscall"
	"time"
)

// isolate leaves it to the launcher to end its tasks when it is killed.
func isolate(*exec.Cmd, string) (killRest func(), err error) { return func() {}, nil }

func cpuTime() time.Duration {
	var created, ended, kernel, user syscall.Filetime
	process, _ := syscall.GetCurrentProcess()                              // it cannot fail
	_ = syscall.GetProcessTimes(process, &created, &ended, &kernel, &user) // nor can this, for this process
	ticks := int64(kernel.HighDateTime+user.HighDateTime)<<32 + int64(kernel.LowDateTime) + int64(user.LowDateTime)
	return time.Duration(100 * ticks)
}
