//go:build unix

package stop

import (
	"slices"
	"syscall"
	"testing"
	"time"
)

func TestOnlyASecondCtrlCAbandonsASave(t *testing.T) {
	type signals = []syscall.Signal
	for name, c := range map[string]struct {
		signals signals
		apart   time.Duration
		want    int // the index of the signal that ends the process, or -1
	}{
		"LSF's CPU limit":       {signals{syscall.SIGXCPU, syscall.SIGINT, syscall.SIGTERM}, 10 * time.Second, -1},
		"LSF's time limit":      {signals{syscall.SIGUSR2, syscall.SIGINT, syscall.SIGTERM}, 10 * time.Second, -1},
		"Slurm":                 {signals{syscall.SIGUSR1, syscall.SIGTERM, syscall.SIGTERM}, time.Minute, -1},
		"a wrapper's echo":      {signals{syscall.SIGINT, syscall.SIGINT}, time.Millisecond, -1},
		"Ctrl-C twice":          {signals{syscall.SIGINT, syscall.SIGINT}, time.Second, 1},
		"twice after a warning": {signals{syscall.SIGUSR1, syscall.SIGINT, syscall.SIGINT}, time.Second, 2},
	} {
		var keys ctrlC
		now := time.Now()
		got := slices.IndexFunc(c.signals, func(s syscall.Signal) bool {
			now = now.Add(c.apart)
			return keys.isSecond(s, now)
		})
		if got != c.want {
			t.Errorf("%s: ended at signal %d, want %d", name, got, c.want)
		}
	}
}
