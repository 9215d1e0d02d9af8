package bigmem

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Advice is only a hint, so its errors are ignored.

func adviseHuge(b []byte) { _ = unix.Madvise(wholePages(b), unix.MADV_HUGEPAGE) }

func discard(b []byte) { _ = unix.Madvise(wholePages(b), unix.MADV_DONTNEED) }

func wholePages(b []byte) []byte {
	page := uintptr(os.Getpagesize())
	b = b[-uintptr(unsafe.Pointer(&b[0]))%page:]
	return b[:uintptr(len(b))/page*page]
}
