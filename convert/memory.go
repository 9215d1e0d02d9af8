package convert

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/builder"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

const (
	// defaultEdgeBytes is what sorted edges may take when nobody has offered more.
	defaultEdgeBytes = 2 << 30
	// Sort buffers take this part of the memory, and a bitmap of ids at most that.
	sortShare, bitmapShare = 8, 3
	// slackBytes covers the smallest sort buffers and the steps in which tables grow.
	slackBytes = 1 << 20
	// A census lasts so long at most, and censusReaderBytes unpack the usual files.
	censusTime, censusReaderBytes = 10 * time.Second, 32 << 20
	// maxFixedSteps is how often a reader asks for more if it does not grow with the input.
	maxFixedSteps = 8
)

// MemoryError reports a conversion that cannot stay under its ceiling.
type MemoryError struct {
	// Limit is the ceiling, and Source what set it.
	Limit  uint64
	Source string
	// Needed is a ceiling that holds the Vertices met so far. To meet them all, a
	// conversion that is out of memory reads on for some seconds, and only counts.
	Needed   uint64
	Vertices uint64
	// Projected is a ceiling that holds the whole input even if the rest brings
	// new ids at the same rate. It is 0 if the size of the rest is unknown.
	Projected uint64
}

func (e *MemoryError) Error() string {
	needed, projected := limits.Size(e.Needed), limits.Size(e.Projected)
	against := limits.Ceiling{Bytes: limits.Size(e.Limit), Source: e.Source}.Against(needed)
	switch {
	case e.Projected == e.Needed:
		return fmt.Sprintf("not enough memory: about %d vertices need %s; give it %s", e.Vertices, against, needed.Flag())
	case e.Projected > 0:
		return fmt.Sprintf("not enough memory: the start of the input needs %s; give it %s, which is enough even if new ids keep coming at this rate",
			against, projected.Flag())
	case e.Vertices == 0:
		return fmt.Sprintf("not enough memory: reading the input needs %s; the ids need more on top, up to 40 bytes each and their labels", against)
	}
	return fmt.Sprintf("not enough memory: the first %d vertices need %s; the rest need more in proportion", e.Vertices, against)
}

// plan divides the ceiling. What it does not assign goes to the ids, and to
// sorted edges until the ids want it.
type plan struct {
	ceiling limits.Ceiling
	threads int
	// streamBytes is for the reader, which takes readBytes, and after it for the writer.
	streamBytes, readBytes uint64
	// sortBytes is for the sorter's buffers, and edgeBytes the most for other edges.
	sortBytes, edgeBytes uint64
	// greedyBytes is what streamBytes would be under a ceiling high enough for all
	// threads.
	greedyBytes uint64
}

// memoryFlag is the source of a ceiling that the user chose.
const memoryFlag = "--memory"

func (o Options) ceiling() limits.Ceiling {
	if o.Memory == 0 {
		return limits.Memory()
	}
	return limits.Ceiling{Bytes: limits.Size(o.Memory), Source: memoryFlag}
}

func newPlan(opt Options, ceiling limits.Ceiling) plan {
	p := plan{ceiling: ceiling, edgeBytes: defaultEdgeBytes}
	if ceiling.Source == memoryFlag {
		p.edgeBytes = uint64(ceiling.Bytes)
	}
	if p.sortBytes = p.available() / sortShare; opt.smallRuns {
		p.sortBytes, p.edgeBytes = 0, 16<<10
	}
	for p.threads = cmp.Or(max(0, opt.Threads), runtime.GOMAXPROCS(0)); ; p.threads-- {
		p.readBytes = read.Memory(opt.options(p.threads))
		p.streamBytes = max(p.readBytes, binfmt.WriterMemory(0, p.threads))
		p.greedyBytes = max(p.greedyBytes, p.streamBytes)
		if p.threads == 1 || p.streamBytes <= p.available()/2 {
			return p
		}
	}
}

// available returns the ceiling less what any process needs.
func (p plan) available() uint64 {
	return uint64(p.ceiling.Bytes - min(p.ceiling.Bytes, limits.Runtime))
}

// censusRoom returns what a reader may ask for during a census. A --memory that no
// conversion could hold only asks what is needed, so that one alone may be exceeded.
func (p plan) censusRoom() uint64 {
	if p.streamBytes > p.available() && p.ceiling.Source == memoryFlag {
		return censusReaderBytes
	}
	return p.available() - min(p.available(), p.readBytes)
}

// ceilingFor returns a ceiling whose plan leaves so many bytes unassigned.
func (p plan) ceilingFor(bytes uint64) uint64 {
	withSort := func(bytes uint64) uint64 { return bytes + bytes/(sortShare-1) }
	bytes += slackBytes
	// More memory brings more threads, but those beyond one get half at most.
	half := max(withSort(bytes+p.streamBytes), 2*bytes*sortShare/(sortShare-2))
	return uint64(limits.Runtime) + min(withSort(bytes+p.greedyBytes), half)
}

// makeRoomForWriter gives the writer memory of its own if there is plenty, and
// otherwise the reader's, which Go has to collect first.
func (j *job) makeRoomForWriter() error {
	if j.budget.Room() > j.plan.available()/2+j.plan.streamBytes {
		return j.budget.Reserve(j.plan.streamBytes)
	}
	debug.FreeOSMemory()
	j.budget.Return(j.readerBytes)
	return nil
}

// explain turns a refusal of memory into the ceiling that would do.
func (j *job) explain(err error) error {
	exceeded, ok := errors.AsType[*ram.ExceededError](err)
	if !ok {
		return err
	}
	e := &MemoryError{Limit: uint64(j.plan.ceiling.Bytes), Source: j.plan.ceiling.Source}
	if j.census == nil {
		j.startCensus(err)
	}
	ceilingAt := func(growth float64) uint64 {
		return j.plan.ceilingFor(j.readerBytes + j.census.Bytes(growth, j.read.total == 0))
	}
	if e.Vertices, e.Needed = j.census.Vertices(), ceilingAt(1); e.Needed <= e.Limit {
		e.Needed = j.plan.ceilingFor(exceeded.Needed)
	}
	// The last bytes read are still in buffers, and have brought no ids yet.
	growth := float64(j.read.total) / float64(max(j.read.done-min(j.read.done, j.plan.streamBytes/2), j.read.done/8, 1))
	// Projected equals Needed only if that is sure to be enough.
	switch {
	case j.read.ended || j.census.IsDeclared():
		e.Projected = e.Needed
	case j.read.total == 0:
	case e.Vertices > 0:
		e.Projected = max(e.Needed+1, ceilingAt(growth))
	case j.readerSteps > maxFixedSteps:
		// The reader gathers the names of GML or GraphML, which the table will copy.
		e.Projected = max(e.Needed+1, j.plan.ceilingFor(uint64(3*growth*float64(j.readerBytes))))
	}
	return e
}

// startCensus gives up the conversion for lack of memory, and keeps only a count of its ids.
func (j *job) startCensus(shortage error) {
	j.census, j.shortage, j.censusEnd = builder.NewCensus(j.builderConfig(), j.builder), shortage, time.Now().Add(censusTime)
	if j.sorter != nil {
		j.sorter.Close()
	}
	j.budget.Close()
}
