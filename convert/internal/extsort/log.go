package extsort

import (
	"errors"
	"fmt"
	"io"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// runLog holds all runs back to back: in memory while they fit, and from then
// on in one file.
type runLog struct {
	size int64

	budget    *ram.Budget
	pages     [][]byte
	pageBytes int64
	maxBytes  uint64 // of pages

	create func() (*fault.File, error)
	file   *fault.File
	sum    *xxhash.Digest // of the file, if it is to outlive the process
}

func (l *runLog) append(data []byte) error {
	for len(data) > 0 && l.file == nil {
		if l.size == int64(len(l.pages))*l.pageBytes {
			if err := l.grow(); err != nil {
				return err
			}
			continue
		}
		n := copy(l.pages[l.size/l.pageBytes][l.size%l.pageBytes:], data)
		data, l.size = data[n:], l.size+int64(n)
	}
	if len(data) == 0 {
		return nil
	}
	if _, err := l.file.WriteAt(data, l.size); err != nil {
		return err
	}
	l.size += int64(len(data))
	if l.sum != nil {
		_, _ = l.sum.Write(data) // a hash takes everything
	}
	return nil
}

// grow adds a page, or else spills.
func (l *runLog) grow() error {
	if uint64(l.pageBytes) > l.budget.Room() || uint64(l.size+l.pageBytes) > l.maxBytes {
		return l.spill()
	}
	page, err := ram.Make[byte](l.budget, int(l.pageBytes))
	if err == nil {
		l.pages = append(l.pages, page)
	}
	return err
}

// spill moves the log to its file.
func (l *runLog) spill() (err error) {
	if l.file != nil {
		return nil
	}
	if l.file, err = l.create(); err != nil {
		return err
	}
	for i, page := range l.pages {
		offset := int64(i) * l.pageBytes
		if _, err := l.file.WriteAt(page[:max(0, min(l.pageBytes, l.size-offset))], offset); err != nil {
			return err
		}
		ram.Free(l.budget, page)
	}
	l.pages = nil
	return nil
}

// ReadAt reads what has been appended.
func (l *runLog) ReadAt(p []byte, offset int64) (n int, err error) {
	if l.file != nil {
		if n, err = l.file.ReadAt(p, offset); errors.Is(err, io.EOF) {
			err = fmt.Errorf("%s has been cut short", l.file.Name())
		}
		return n, err
	}
	for n < len(p) {
		at := offset + int64(n)
		n += copy(p[n:], l.pages[at/l.pageBytes][at%l.pageBytes:])
	}
	return n, nil
}
