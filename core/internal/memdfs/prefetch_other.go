//go:build !amd64 || purego

package memdfs

import "github.com/sdfs-big/sdfs-big/core/internal/crew"

// prefetch loads the cache lines round entries[at], which need not be in range.
func prefetch(entries []uint32, at int) {
	const lineEntries = 16
	for i := max(0, at-lineEntries); i < min(len(entries), at+3*lineEntries); i += lineEntries {
		crew.Fetch(&entries[i])
	}
}
