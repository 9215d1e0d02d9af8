package bigmem

import "github.com/edsrzf/mmap-go"

// Map returns zeroed bytes outside the Go heap, for a caller that replaces its
// arrays as it goes: Unmap frees them at once, and running out is an error and
// not a crash. Their start stays on small pages, so that using little is cheap.
func Map(bytes int) (mmap.MMap, error) {
	region, err := mmap.MapRegion(nil, bytes, mmap.COPY, mmap.ANON, 0)
	if err == nil && bytes >= smallBytes {
		adviseHuge(region[smallBytes/4:])
	}
	return region, err
}
