//go:build !purego

package prefetch

import "unsafe"

// cells fetches the cells of count indexes, which lie stride bytes apart.
//
//go:noescape
func cells(start unsafe.Pointer, bytes, bits uintptr, index *uint32, stride uintptr, count int)

//go:noescape
func cellsToWrite(start unsafe.Pointer, bytes, bits uintptr, index *uint32, stride uintptr, count int)

//go:noescape
func around(start unsafe.Pointer, bytes, offset uintptr)
