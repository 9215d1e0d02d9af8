package main

import (
	"os"
	"regexp"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// peakRSS is never under this process's own, which Linux passes on to a child.
// That is why the large inputs are made by other processes.
func peakRSS(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}

func freeDisk(dir string) limits.Size {
	var fs unix.Statfs_t
	if unix.Statfs(dir, &fs) != nil {
		return limits.Unlimited
	}
	return limits.Size(fs.Bavail) * limits.Size(fs.Bsize)
}

func processorName() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // no file has no name
	if name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return "An unnamed processor"
}
