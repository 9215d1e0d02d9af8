package bigmem

import "unsafe"

// Records is Make for a struct, all of whose fields must be uint32.
func Records[T any](n int) []T {
	if n == 0 {
		return nil
	}
	var record T
	words := Make[uint32](n * int(unsafe.Sizeof(record)/4))
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), n)
}

// ReleaseRecords is Release for what Records returned.
func ReleaseRecords[T any](s []T) {
	if len(s) > 0 {
		Release(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), uintptr(len(s))*unsafe.Sizeof(s[0])))
	}
}
