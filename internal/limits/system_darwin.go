package limits

import "golang.org/x/sys/unix"

func (c *Ceiling) lowerToSystem() {
	// macOS keeps little RAM free and compresses on demand, so take the total.
	if total, err := unix.SysctlUint64("hw.memsize"); err == nil {
		c.lower(Size(total), "the machine's RAM")
	}
}

// PeakRSS returns the most resident memory this process has held, or 0 if that
// is unknown.
func PeakRSS() Size {
	var usage unix.Rusage
	if unix.Getrusage(unix.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return Size(usage.Maxrss)
}
