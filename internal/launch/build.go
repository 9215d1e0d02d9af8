package launch

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// ownBinary returns a path of the running binary.
func ownBinary() string {
	// This name stays right if the binary is replaced while it runs.
	if path := "/proc/self/exe"; exists(path) {
		return path
	}
	path, _ := os.Executable() // opening it then says what is wrong
	return path
}

// Build returns the hash of the running binary. Arrays travel as they lie in
// memory, so a version number would not be enough.
var Build = sync.OnceValues(func() (uint64, error) {
	binary, err := os.Open(ownBinary())
	if err != nil {
		return 0, fmt.Errorf("cannot read the program's own binary: %w", err)
	}
	defer binary.Close()
	hash := xxhash.New()
	_, err = io.Copy(hash, binary)
	return hash.Sum64(), err
})

// buildStamp returns the binary's size and time. It is empty if the time is too
// coarse to tell files apart, as in a store of packages that resets all times.
func buildStamp() string {
	info, err := os.Stat(ownBinary())
	if err != nil || info.ModTime().Nanosecond() == 0 {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

// isOwnBuild reports whether a plan is from this binary. As a rule that is the same
// file, and the stamp spares every task of every pass reading all of it.
func (p *plan) isOwnBuild() (bool, error) {
	if p.BuildStamp != "" && p.BuildStamp == buildStamp() {
		return true, nil
	}
	own, err := Build()
	return own == p.Build, err
}
