package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// target is where an output really goes.
type target struct {
	path    string      // with symbolic links followed
	old     fs.FileInfo // what is there now, or nil
	inPlace bool        // not a file that a rename could replace
}

var errFolder = errors.New("it is a folder")

func inspect(path string) (target, error) {
	if path == "" {
		return target{}, fs.ErrNotExist
	}
	if os.IsPathSeparator(path[len(path)-1]) {
		return target{}, errFolder
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return follow(path)
	case err != nil:
		return target{}, err
	case old.IsDir():
		return target{}, errFolder
	}
	// A rename would replace a read-only file, which its owner meant to keep.
	if err := writable(path, old); err != nil {
		return target{}, err
	}
	if !old.Mode().IsRegular() {
		return target{path: path, old: old, inPlace: true}, nil
	}
	t, err := follow(path)
	t.old = old
	return t, err
}

// follow resolves links, a dangling one too, but stops at a name for an open
// descriptor: replacing the file behind /dev/stdout would cut it off.
func follow(path string) (target, error) {
	const maxLinks = 255
	for range maxLinks {
		dir, base := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return target{}, err
		}
		path = filepath.Join(dir, base)
		if dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") {
			return target{path: path, inPlace: true}, nil
		}
		next, notLink := os.Readlink(path)
		if notLink != nil {
			return target{path: path}, nil //nolint:nilerr // the end of the chain
		}
		if !filepath.IsAbs(next) {
			next = dir + string(filepath.Separator) + next
		}
		path = next
	}
	return target{}, errors.New("too many symbolic links")
}
