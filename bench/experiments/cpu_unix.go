//go:build unix

package main

import (
	"syscall"
	"time"
)

// cpuTime returns the processor time used so far. Limits go by it so that a
// busy machine gives the same table as an idle one.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
