package core

import "testing"

// ForceWideOffsets makes a test's searches run as those of 2^31 stored edges do.
func ForceWideOffsets(t *testing.T) {
	t.Helper()
	usual := narrowEdges
	narrowEdges = 0
	t.Cleanup(func() { narrowEdges = usual })
}
