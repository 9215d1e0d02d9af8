package klev

import (
	"runtime/debug"

	"github.com/sdfs-big/sdfs-big/internal/bug"
)

// contradiction reports a state that the engine should never reach. A graph file
// has checksums, and a plain source that changes fails its scan first. So unless a
// caller's own BlockSource has changed, the fault is the engine's, and the error
// keeps the stack for a bug report.
func contradiction(what string) error { return &bug.Panic{What: what, Stack: debug.Stack()} }
