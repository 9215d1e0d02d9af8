package scan

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/edsrzf/mmap-go"
)

// Mapping a whole file would defeat a limit on address space, and its pages
// would count as resident. So a pass maps, or reads, one window at a time, and
// lets go of it once a later one is in use.

// readAhead is how far past the newest window the system is asked to read.
const readAhead = 32 << 20

var errFault = errors.New("the storage failed under the mapped file")

// mapRegion is replaced by tests that need mapping to fail.
var mapRegion = mmap.MapRegion

// windows is an io.ReaderAt for concurrent reads that move forward.
type windows struct {
	graph *Graph
	size  int64

	mu      sync.Mutex
	open    []*window
	newest  int64 // the start of the furthest window
	advised int64 // where read-ahead has been asked up to
	spare   [][]byte
}

type window struct {
	start  int64
	users  int
	load   sync.Once
	data   []byte
	mapped mmap.MMap
	err    error
}

func newWindows(g *Graph) *windows { return &windows{graph: g, size: g.io.windowSize()} }

func (ws *windows) ReadAt(p []byte, offset int64) (int, error) {
	for done := 0; done < len(p); {
		at := offset + int64(done)
		w := ws.acquire(at - at%ws.size)
		n, err := w.copyTo(p[done:], at-w.start)
		ws.release(w)
		if errors.Is(err, errFault) {
			if info, statErr := ws.graph.file.Stat(); statErr == nil && info.Size() < ws.graph.format.Size() {
				err = io.EOF
			}
		}
		if done += n; err != nil {
			return done, err
		}
	}
	return len(p), nil
}

// copyTo turns the SIGBUS of a mapped file that shrank or failed into an error.
func (w *window) copyTo(p []byte, from int64) (n int, err error) {
	if w.err != nil {
		return 0, w.err
	}
	if from >= int64(len(w.data)) {
		return 0, io.EOF
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = errFault
		}
	}()
	return copy(p, w.data[from:]), nil
}

func (ws *windows) acquire(start int64) *window {
	ws.mu.Lock()
	i := slices.IndexFunc(ws.open, func(w *window) bool { return w.start == start })
	if i < 0 {
		i, ws.open = len(ws.open), append(ws.open, &window{start: start})
	}
	w := ws.open[i]
	w.users++
	ws.newest = max(ws.newest, start)
	ws.mu.Unlock()
	w.load.Do(func() {
		ws.sweep()
		ws.fill(w)
	})
	return w
}

func (ws *windows) release(w *window) {
	ws.mu.Lock()
	w.users--
	behind := w.start < ws.newest
	ws.mu.Unlock()
	if behind {
		ws.sweep()
	}
}

func (ws *windows) fill(w *window) {
	g := ws.graph
	length := int(min(ws.size, g.format.Size()-w.start))
	ws.mu.Lock()
	from, to := max(ws.advised, w.start), w.start+ws.size+readAhead
	ws.advised = max(ws.advised, to)
	ws.mu.Unlock()
	for ; from < to && from < g.format.Size(); from += ws.size {
		prefetch(g.file, from, ws.size)
	}
	if g.io == Mmap {
		mapped, err := mapRegion(g.file, length, mmap.RDONLY, 0, w.start)
		if err == nil {
			w.mapped, w.data = mapped, mapped
			adviseSequential(mapped)
			return
		}
		if g.opt.IO == Mmap {
			w.err = fmt.Errorf("cannot map the file: %w", err)
			return
		}
	}
	buffer := ws.buffer(length)
	n, err := g.file.ReadAt(buffer, w.start)
	if w.data = buffer[:n]; !errors.Is(err, io.EOF) {
		w.err = err
	}
}

func (ws *windows) buffer(length int) []byte {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	var buffer []byte
	if last := len(ws.spare) - 1; last >= 0 {
		buffer, ws.spare = ws.spare[last], ws.spare[:last]
	}
	return slices.Grow(buffer[:0], length)[:length]
}

// sweep lets go of the idle windows behind the newest.
func (ws *windows) sweep() {
	for w := ws.takeIdle(); w != nil; w = ws.takeIdle() {
		if w.mapped != nil {
			_ = w.mapped.Unmap() // nothing was written, so nothing can be lost
		}
		if ws.graph.opt.DropCache {
			dropCache(ws.graph.file, w.start, ws.size)
		}
	}
}

func (ws *windows) takeIdle() *window {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	i := slices.IndexFunc(ws.open, func(w *window) bool { return w.users == 0 && w.start < ws.newest })
	if i < 0 {
		return nil
	}
	w := ws.open[i]
	ws.open = slices.Delete(ws.open, i, i+1)
	if w.mapped == nil && w.data != nil {
		ws.spare = append(ws.spare, w.data)
	}
	return w
}

// rewind lets go of every window. No read may be under way.
func (ws *windows) rewind() {
	ws.newest = ws.graph.format.Size()
	ws.sweep()
	ws.newest, ws.advised = 0, 0
	if ws.graph.opt.DropCache {
		dropCache(ws.graph.file, 0, ws.graph.format.Size()) // what was read ahead, then skipped
	}
}
