package atomicfile

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// Scratch returns a file in dir, or in TMPDIR if dir is empty, that vanishes
// when it is closed or its process ends, even by SIGKILL.
func Scratch(dir string) (*fault.File, error) {
	dir = cmp.Or(dir, os.TempDir())
	file, err := openUnnamed(dir)
	if err != nil {
		file, err = openVanishing(hiddenName(filepath.Join(dir, "scratch")))
	}
	if err != nil {
		return nil, scratchError(dir, err)
	}
	return fault.Wrap(file, "scratch file in "+dir), nil
}

// ScratchPath is Scratch for code that takes a path: until release is called,
// this process can Create the path once and then open it. Only on Linux does the
// file vanish on SIGKILL; elsewhere the next call clears it away.
func ScratchPath(dir string) (path string, release func(), err error) {
	file, err := Scratch(dir)
	if err != nil {
		return "", nil, err
	}
	release = func() { _ = file.Close() }
	if path, ok := descriptorPath(file.OS()); ok {
		return path, release, nil
	}
	release()
	dir = cmp.Or(dir, os.TempDir())
	Sweep(filepath.Join(dir, "graph"))
	path = hiddenName(filepath.Join(dir, "graph"))
	unfinished.Store(path, struct{}{})
	return path, func() { remove(path) }, nil
}

func scratchError(dir string, err error) error {
	return fmt.Errorf("cannot make a scratch file in %s: %w", dir, cause(err))
}
