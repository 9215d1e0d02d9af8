//go:build !amd64 || purego

package prefetch

import (
	"runtime"
	"unsafe"
)

// Without a prefetch instruction, a loop that only reads is the next best thing.
// What it reads is thrown away, so it does not matter that others may be writing.

// cells fetches the cells of count indexes, which lie stride bytes apart.
//
//go:norace
func cells(start unsafe.Pointer, bytes, bits uintptr, index *uint32, stride uintptr, count int) {
	var sum byte
	for i := range uintptr(count) {
		offset := uint64(*(*uint32)(unsafe.Add(unsafe.Pointer(index), i*stride))) * uint64(bits) / 8
		sum += *(*byte)(unsafe.Add(start, min(offset, uint64(bytes-1))))
	}
	runtime.KeepAlive(sum)
}

func cellsToWrite(unsafe.Pointer, uintptr, uintptr, *uint32, uintptr, int) {}

//go:norace
func around(start unsafe.Pointer, bytes, offset uintptr) {
	const line = 64
	var sum byte
	for at := max(offset, line) - line; at < min(bytes, offset+3*line); at += line {
		sum += *(*byte)(unsafe.Add(start, at))
	}
	runtime.KeepAlive(sum)
}
