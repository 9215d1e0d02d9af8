package scan

import (
	"cmp"
	"fmt"
	"os"

	"github.com/edsrzf/mmap-go"
)

// IO is a way of reading a file.
type IO string

const (
	// Auto is Mmap, except on a network file system or where mapping fails.
	// The empty string means Auto too.
	Auto IO = "auto"
	// Mmap maps one window of the file after another.
	Mmap IO = "mmap"
	// Read makes large sequential reads.
	Read IO = "read"
)

// windowSize is a multiple of every system's page size and of the usual stripe
// size of a parallel file system.
func (mode IO) windowSize() int64 {
	if mode == Read {
		return 4 << 20
	}
	return 2 << 20
}

// chooseIO turns Auto into Mmap or Read.
func chooseIO(file *os.File, asked IO) (IO, error) {
	asked = cmp.Or(asked, Auto)
	if asked != Auto && asked != Mmap && asked != Read {
		return "", fmt.Errorf("unknown I/O mode %q: use auto, mmap or read", asked)
	}
	if asked == Read || asked == Auto && onNetwork(file) {
		return Read, nil
	}
	trial, err := mapRegion(file, 1, mmap.RDONLY, 0, 0)
	switch {
	case err == nil:
		return Mmap, trial.Unmap()
	case asked == Auto:
		return Read, nil
	}
	return "", fmt.Errorf("cannot map the file: %w", err)
}
