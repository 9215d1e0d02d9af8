package launch

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// Build returns the hash of the running binary. Arrays travel as they lie in
// memory, so a version number would not be enough.
var Build = sync.OnceValues(func() (uint64, error) {
	path := "/proc/self/exe" // stays right if the binary is replaced while it runs
	if !exists(path) {
		path, _ = os.Executable() // opening it then says what is wrong
	}
	binary, err := os.Open(path)
	if err != nil {
		return 0, fmt.Errorf("cannot read the program's own binary: %w", err)
	}
	defer binary.Close()
	hash := xxhash.New()
	_, err = io.Copy(hash, binary)
	return hash.Sum64(), err
})
