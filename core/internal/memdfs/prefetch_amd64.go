//go:build !purego

package memdfs

// prefetch starts to load the cache lines round entries[at], which need not be in
// range. Unlike a read, it does not hold up the instructions behind it.
//
//go:noescape
func prefetch(entries []uint32, at int)
