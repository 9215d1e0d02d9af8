package bigmem

import "unsafe"

// Words returns the memory of what Records returned, field after field.
func Words[T any](records []T) []uint32 {
	var record T
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(records))), len(records)*int(unsafe.Sizeof(record)/4))
}
