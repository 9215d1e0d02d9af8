// Package bigmem allocates the large flat arrays of a job. The Go heap gets no
// huge pages unless advised, and returns freed memory late; random access needs
// the first, and a ceiling on resident memory the second.
package bigmem

import "unsafe"

// Flat lists the element types that hold no pointers.
type Flat interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int32 | ~int64 | ~struct{ U, V uint32 }
}

// smallBytes is the size under which advice is not worth a system call.
const smallBytes = 4 << 20

// Make returns n zeroed elements, on huge pages where the system has them.
func Make[T Flat](n int) []T {
	s := make([]T, n)
	if b := Bytes(s); len(b) >= smallBytes {
		adviseHuge(b)
	}
	return s
}

// Release gives the pages of s back at once. Its contents become unspecified.
func Release[T Flat](s []T) {
	if b := Bytes(s); len(b) >= smallBytes {
		discard(b)
	}
}

// Bytes returns the memory of s, in the machine's byte order.
func Bytes[T Flat](s []T) []byte { return View[byte](s) }

// View returns the memory of s as elements of another type, which must not
// need stricter alignment.
func View[To, From Flat](s []From) []To {
	var to To
	var from From
	if len(s) == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&s[0])), uintptr(len(s))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}

// Records is Make for a struct, all of whose fields must be uint32.
func Records[T any](n int) []T {
	if n == 0 {
		return nil
	}
	var record T
	words := Make[uint32](n * int(unsafe.Sizeof(record)/4))
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), n)
}

// Words returns the memory of what Records returned, field after field.
func Words[T any](records []T) []uint32 {
	var record T
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(records))), len(records)*int(unsafe.Sizeof(record)/4))
}

// ReleaseRecords is Release for what Records returned.
func ReleaseRecords[T any](records []T) { Release(Words(records)) }
