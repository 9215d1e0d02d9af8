package limits

import (
	"os"

	"golang.org/x/sys/unix"
)

func (c *Ceiling) lowerToSystem() {
	root := os.DirFS("/")
	own, _ := field(root, statusFile, "RssAnon")
	c.lowerToCgroup(root, own)
	if limit, ok := rlimit(unix.RLIMIT_RSS); ok {
		c.lower(limit, "ulimit -m")
	}
	// These two count address space, of which Go reserves much at its start and
	// more in steps of 64 MiB. Memory that was given back still counts until it
	// is reused, so only a part of the rest can be promised.
	for _, r := range []struct {
		resource      int
		field, source string
	}{{unix.RLIMIT_AS, "VmSize", "ulimit -v"}, {unix.RLIMIT_DATA, "VmData", "ulimit -d"}} {
		if limit, ok := rlimit(r.resource); ok {
			reserved, _ := field(root, statusFile, r.field)
			c.lower(minus(limit, reserved)/4*3, r.source)
		}
	}
	if free, ok := field(root, "proc/meminfo", "MemAvailable"); ok {
		c.lower(free+own, "free RAM")
	}
}

func rlimit(resource int) (Size, bool) {
	var limit unix.Rlimit
	err := unix.Getrlimit(resource, &limit)
	return Size(limit.Cur), err == nil && limit.Cur != unix.RLIM_INFINITY
}

// PeakRSS returns the most resident memory this process has held, mapped pages
// included, or 0 if that is unknown.
func PeakRSS() Size {
	// getrusage would count the peak of the process that started this one.
	peak, _ := field(os.DirFS("/"), statusFile, "VmHWM")
	return peak
}
