package core

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
)

// ForceWideOffsets makes a test's searches run as those of 2^31 stored edges do,
// with spans of so many entries in place of 2^32.
func ForceWideOffsets(t *testing.T, entries int) {
	t.Helper()
	usual := memdfs.SpanEntries
	memdfs.SpanEntries = entries
	t.Cleanup(func() { memdfs.SpanEntries = usual })
}

// ForceSmallPieces makes a test's searches share out even a small graph's work.
func ForceSmallPieces(t *testing.T) {
	t.Helper()
	usual := crew.Grain
	crew.Grain = 64
	t.Cleanup(func() { crew.Grain = usual })
}
