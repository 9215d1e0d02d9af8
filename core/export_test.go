package core

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
)

// ForceWideOffsets makes a test's searches run as those of 2^31 stored edges do.
func ForceWideOffsets(t *testing.T) {
	t.Helper()
	usual := memdfs.NarrowEdges
	memdfs.NarrowEdges = 0
	t.Cleanup(func() { memdfs.NarrowEdges = usual })
}
