package atomicfile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// unfinished is the set of temporary names that this process has to remove.
var unfinished sync.Map

// Abandon removes every temporary file that still has a name. It is for a
// process about to exit without running its deferred calls.
func Abandon() {
	for name := range unfinished.Range {
		if path, ok := name.(string); ok {
			remove(path)
		}
	}
}

func remove(path string) {
	// The next attempt sweeps up what is left. It finds an annex by its file.
	if os.RemoveAll(annex(path)) == nil {
		_ = os.Remove(path)
	}
	unfinished.Delete(path)
}

const hiddenSuffix = ".sdfs-partial"

func hiddenPrefix(path string) string {
	const maxBase = 200 // leaves room for the rest within 255 bytes
	base := filepath.Base(path)
	return "." + strings.ToValidUTF8(base[:min(len(base), maxBase)], "") + "."
}

func hiddenName(path string) string {
	name := fmt.Sprintf("%s%016x%s", hiddenPrefix(path), rand.Uint64(), hiddenSuffix)
	return filepath.Join(filepath.Dir(path), name)
}

func openHidden(path string) (*os.File, error) {
	file, err := os.OpenFile(hiddenName(path), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	unfinished.Store(file.Name(), struct{}{})
	return file, nil
}

// Sweep removes what killed writers of path left. A live one holds its lock. Where
// there are no locks, a file that has not been written for an hour is taken as left.
func Sweep(path string) { sweep(path, time.Now().Add(-time.Hour)) }

// processStart is when this attempt at its outputs began.
var processStart = time.Now()

// sweep is Sweep where a file without a lock must not have been written since idle.
func sweep(path string, idle time.Time) {
	dir, prefix := filepath.Dir(path), hiddenPrefix(path)
	length := len(filepath.Base(hiddenName(path)))
	entries, _ := os.ReadDir(dir) // a folder can be writable and not readable
	for _, entry := range entries {
		name := entry.Name()
		if len(name) != length || !strings.HasPrefix(name, prefix) || !strings.HasSuffix(name, hiddenSuffix) {
			continue
		}
		if partial := filepath.Join(dir, name); isAbandoned(partial, idle) {
			remove(partial)
		}
	}
}

func isAbandoned(path string, idle time.Time) bool {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return false
	}
	defer file.Close()
	if err := TryLock(file); !errors.Is(err, errors.ErrUnsupported) {
		return err == nil
	}
	info, err := file.Stat()
	return err == nil && info.ModTime().Before(idle)
}
