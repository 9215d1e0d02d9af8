package limits

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var kernel32 = windows.NewLazySystemDLL("kernel32.dll")

func (c *Ceiling) lowerToSystem() {
	var status struct { // MEMORYSTATUSEX
		length, _   uint32
		_, freePhys uint64
		_           [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := kernel32.NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		c.lower(Size(status.freePhys), "free RAM")
	}
}

// PeakRSS returns the largest working set this process has had, or 0 if that is
// unknown.
func PeakRSS() Size {
	var counters struct { // PROCESS_MEMORY_COUNTERS
		length, _      uint32
		peakWorkingSet uintptr
		_              [7]uintptr
	}
	counters.length = uint32(unsafe.Sizeof(counters))
	_, _, _ = kernel32.NewProc("K32GetProcessMemoryInfo").Call(
		uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&counters)), uintptr(counters.length))
	return Size(counters.peakWorkingSet)
}
