package klev

import (
	"runtime"
	"sync"
)

// minShare is the least work that pays for a goroutine.
const minShare = 1 << 16

// inParallel splits [from, to) among at most threads calls of work.
func inParallel(threads int, from, to uint32, work func(from, to uint32)) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	var others sync.WaitGroup
	for shares := min(uint32(threads), (to-from)/minShare); shares > 1; shares-- {
		start, end := from, from+(to-from)/shares
		others.Go(func() { work(start, end) })
		from = end
	}
	work(from, to)
	others.Wait()
}
