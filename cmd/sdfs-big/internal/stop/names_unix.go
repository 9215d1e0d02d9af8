//go:build unix

package stop

import "syscall"

var names = map[syscall.Signal]string{
	syscall.SIGHUP:  "SIGHUP",
	syscall.SIGINT:  "SIGINT",
	syscall.SIGTERM: "SIGTERM",
	syscall.SIGUSR1: "SIGUSR1",
	syscall.SIGUSR2: "SIGUSR2", // the warning of LSF and Grid Engine
	syscall.SIGXCPU: "SIGXCPU",
}
