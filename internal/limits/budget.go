package limits

import (
	"fmt"
	"runtime/debug"
)

// Runtime is what the process holds besides its data: code, which is most of it,
// stacks, small objects, and the unused ends of huge pages.
const Runtime = 20 * MiB

// Peak returns the resident memory of a process that holds so many bytes of data.
func Peak(data uint64) Size {
	const bookkeeping = 256 // Go's tables of pages, and the kernel's
	return Runtime + Size(data+data/bookkeeping)
}

// Require refuses what needs more than ceiling allows, and says how much to give it.
func Require(what string, need Size, ceiling Ceiling) error {
	if need <= ceiling.Bytes {
		return nil
	}
	return fmt.Errorf("not enough memory: %s needs %s; give it %s", what, ceiling.Against(need), need.Flag())
}

// Against sets a need beside the ceiling, as in "43 MiB, and --memory allows 42 MiB".
func (c Ceiling) Against(need Size) string {
	needed, allowed := Apart(need, c.Bytes)
	return fmt.Sprintf("%s, and %s allows %s", needed, c.Source, allowed)
}

// Enforce has garbage collected before it takes the process far past its planned
// peak, or past ceiling. Left alone, Go lets the heap grow to twice the live data.
func Enforce(peak Size, ceiling Ceiling) {
	// Go does not count code and mapped files. It also aims 3% under its limit,
	// and would collect without pause if that were under the live data.
	const unmanaged = Runtime
	limit := max(min(peak+peak/32+unmanaged, ceiling.Bytes), unmanaged+8*MiB) - unmanaged
	debug.SetMemoryLimit(min(int64(limit), startingLimit))
}

// startingLimit is GOMEMLIMIT, which may ask for less.
var startingLimit = debug.SetMemoryLimit(-1)
