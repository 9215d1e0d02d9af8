// Package read finds the files of a graph, and streams their edges to a record.Sink.
//
// Folders are listed (inputs.go, folder.go), compressions and archives are undone
// (file.go, archive.go), and package formats recognises and reads each file. The
// formats with one edge on a line hand their body back, to be parsed in chunks in
// parallel (body.go, rows.go, chunk.go). A body is also where reading may resume, or
// be cut into shards (shard.go, join.go). docs/formats.md states the rules.
package read

import (
	"cmp"
	"io"
	"runtime"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// Options settle what the content leaves open. The zero value detects all.
type Options struct {
	flags.Reading
	// Directed makes each edge that the input calls undirected two arcs, and
	// Multigraph repeats an edge that the input gives a multiplicity.
	Directed, Multigraph bool

	// Threads is the number of parsers. Zero means GOMAXPROCS.
	Threads int
	// Stdin is what the path "-" reads. Nil means os.Stdin.
	Stdin io.Reader
	// TempDir holds a file that needs random access, and comes from a pipe or an archive.
	TempDir string
	// Progress is told the input bytes read so far and their total, which is 0 if
	// unknown. It is called on the goroutine that reads.
	Progress func(done, total uint64)
	// Passed, if set, is told of each place at which reading could resume, once the
	// sink has all that comes before it.
	Passed func(Bookmark)
	// Notice is told, on that goroutine too, what is of interest but no doubt.
	Notice func(message string)
}

// Check returns an error if the options are wrong whatever the input.
func (o Options) Check() error {
	_, _, err := o.parse()
	return err
}

func (o Options) parse() (flags.Parsed, *vertexRange, error) {
	parsed, wrongFlag := o.Parse()
	format, wrongFormat := formats.Resolve(o.Format)
	declared, wrongRange := parseVertexRange(o.Vertices)
	parsed.Format, parsed.Directed, parsed.Multigraph, parsed.TempDir = format, o.Directed, o.Multigraph, o.TempDir
	return parsed, declared, cmp.Or(wrongFormat, wrongFlag, wrongRange)
}

// Memory returns the bytes that reading holds. Whatever depends on the input, such
// as the window of a decompressor, is announced through record.Reserve.
func Memory(opt Options) uint64 {
	const evidence = 2 << 20
	return evidence + formats.StorageBytes - 1 + unpack.AheadMemory + uint64(opt.chunks())*chunkMemory
}

func (o Options) parsers() int {
	if o.Threads <= 0 {
		return min(runtime.GOMAXPROCS(0), maxParsers)
	}
	return min(o.Threads, maxParsers)
}

// chunks is enough to keep the parsers busy while the sink takes one.
func (o Options) chunks() int { return 2*o.parsers() + 1 }
