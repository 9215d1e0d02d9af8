// Package ram holds a conversion under its memory ceiling. The id table grows
// without warning, so the ceiling cannot be divided up in advance: every large
// array is counted here, and lives outside the Go heap, where freeing it lowers
// the resident size at once.
package ram

import (
	"fmt"
	"unsafe"

	"github.com/edsrzf/mmap-go"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// heapBytes is the size under which an array is not worth a mapping.
const heapBytes = 32 << 10

// ExceededError reports a request that does not fit.
type ExceededError struct {
	Needed uint64 // the least limit under which it would have fitted
}

func (e *ExceededError) Error() string {
	return fmt.Sprintf("out of memory: %d bytes are needed", e.Needed)
}

// Budget counts memory against a limit. It is for use by one goroutine at a time.
type Budget struct {
	// Reclaim, if set, frees what can be freed before a request is refused.
	Reclaim func() error

	limit, used uint64
	mapped      map[unsafe.Pointer]mmap.MMap
}

// New returns a budget of limit bytes, which the caller must Close.
func New(limit uint64) *Budget {
	return &Budget{limit: limit, mapped: map[unsafe.Pointer]mmap.MMap{}}
}

// Room returns the bytes not in use.
func (b *Budget) Room() uint64 { return b.limit - b.used }

// Reserve counts memory that is allocated elsewhere.
func (b *Budget) Reserve(bytes uint64) error {
	if bytes > b.Room() && b.Reclaim != nil {
		if err := b.Reclaim(); err != nil {
			return err
		}
	}
	if bytes > b.Room() {
		return &ExceededError{Needed: b.used + bytes}
	}
	b.used += bytes
	return nil
}

// Raise grows a reservation to at least bytes.
func (b *Budget) Raise(reserved *uint64, bytes uint64) error {
	if bytes <= *reserved {
		return nil
	}
	err := b.Reserve(bytes - *reserved)
	if err == nil {
		*reserved = bytes
	}
	return err
}

// Return undoes Reserve.
func (b *Budget) Return(bytes uint64) { b.used -= bytes }

// Close frees every array. No goroutine may still be using one.
func (b *Budget) Close() {
	for start := range b.mapped {
		b.unmap(start)
	}
}

func (b *Budget) unmap(start unsafe.Pointer) {
	if region, ok := b.mapped[start]; ok {
		_ = region.Unmap() // fails only for what was never mapped
		delete(b.mapped, start)
	}
}

// Make returns n zeroed elements, which must hold no pointers.
func Make[T any](b *Budget, n int) ([]T, error) {
	if err := b.Reserve(size[T](n)); err != nil {
		return nil, err
	}
	return allocate[T](b, n)
}

// Free takes back an array from Make or Move, which may have been shortened.
func Free[T any](b *Budget, s []T) {
	b.Return(size[T](cap(s)))
	b.unmap(unsafe.Pointer(unsafe.SliceData(s)))
}

// moveBytes is how much of an old array Move frees at a time.
const moveBytes = 4 << 20

// OverlapBytes is the most that Move needs beyond the larger array.
const OverlapBytes = 2 * moveBytes

// Move replaces old with a larger array of n elements, and never holds both in
// full: it calls move with each part of old in order, and frees that part. move
// must fill the new array roughly from start to end.
func Move[T any](b *Budget, old []T, n int, move func(fresh, part []T, at int)) ([]T, error) {
	overlap := min(size[T](cap(old)), OverlapBytes)
	if err := b.Reserve(size[T](n-cap(old)) + overlap); err != nil {
		return nil, err
	}
	defer b.Return(overlap)
	fresh, err := allocate[T](b, n)
	if err != nil {
		return nil, err
	}
	step := moveBytes / int(size[T](1))
	for at := 0; at < len(old); at += step {
		part := old[at:min(at+step, len(old))]
		move(fresh, part, at)
		bigmem.Release(unsafe.Slice((*byte)(unsafe.Pointer(&part[0])), size[T](len(part))))
	}
	b.unmap(unsafe.Pointer(unsafe.SliceData(old)))
	return fresh, nil
}

func size[T any](n int) uint64 {
	var element T
	return uint64(n) * uint64(unsafe.Sizeof(element))
}

func allocate[T any](b *Budget, n int) ([]T, error) {
	if size[T](n) < heapBytes {
		return make([]T, n), nil
	}
	region, err := bigmem.Map(int(size[T](n)))
	if err != nil {
		return nil, fmt.Errorf("the system refused %d more bytes of memory: %w", size[T](n), err)
	}
	start := unsafe.Pointer(&region[0])
	b.mapped[start] = region
	return unsafe.Slice((*T)(start), n), nil
}
