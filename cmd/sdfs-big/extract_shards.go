package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/scan"
)

const (
	// shardTable starts with an underscore, so that convert, Spark and Arrow take
	// the folder for the shards alone.
	shardTable        = "_parts.tsv"
	shardTableColumns = 5
)

// shardName has no padding, so that a job array's index fits into it as it is.
func shardName(shard int, extension string) string { return fmt.Sprint("shard-", shard, extension) }

// createShardFolder refuses to replace anything but an empty folder or earlier shards.
func createShardFolder(path string, inputs []string) (*atomicfile.Folder, error) {
	existing := statOrStream(path, os.Stdout)
	if path == "" || path == atomicfile.Stdout || existing != nil && !existing.IsDir() || os.SameFile(existing, statOrStream(".", nil)) {
		return nil, usagef("with --shards, -o names a folder for the shards alone, and %q cannot be that", path)
	}
	for _, input := range inputs {
		if input != "" && input != "-" && (isWithin(input, existing) || os.SameFile(existing, statOrStream(input, nil))) {
			return nil, usagef("the output %s is also the input %s, or holds it; name another with -o", path, input)
		}
	}
	if err := checkOnlyShards(path); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(filepath.Clean(path)), 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the shards: %w", err)
	}
	return atomicfile.CreateFolder(path)
}

var shardPattern = regexp.MustCompile(`^shard-\d+(\.bin|\.u32|\.parquet|\.[ct]sv(\.gz|\.zst)?)$`)

// checkOnlyShards returns an error unless the folder is missing, is empty, or holds
// just the table and shards of one format.
func checkOnlyShards(path string) error {
	entries, err := os.ReadDir(path) // sorted, so the table comes first
	for i, entry := range entries {
		isOurs := entry.Name() == shardTable
		if match := shardPattern.FindStringSubmatch(entry.Name()); i > 0 && match != nil {
			isOurs = entries[1].Name() == shardName(0, match[1])
		}
		if !isOurs || entry.IsDir() {
			return fmt.Errorf("cannot write %s: it would be replaced whole, and holds more than earlier shards, such as %q; name a new folder with -o", path, entry.Name())
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (f *extractFlags) writeShards(s *session, g *scan.Graph, part []uint32, folder *atomicfile.Folder, result *extractSummary) error {
	// The scratch file is larger than the shards, for which there is room beside them.
	tmp := cmp.Or(f.graph.input.opt.TempDir, filepath.Dir(filepath.Clean(f.output)))
	shards, err := extract.Deal(s.ctx, g, part, f.shards, s.extractOptions(tmp))
	if err != nil {
		return err
	}
	defer shards.Close()
	result.Shards, result.Passes = f.shards, result.Passes+2
	extension := f.list.table.Style.Extension()
	if f.list.format == graphFormat || f.list.format == pairsFormat {
		extension = "." + f.list.format
	}
	f.list.table = f.list.table.ForMany()
	for shard := range f.shards {
		if err := folder.Write(shardName(shard, extension), func(out io.Writer) error { return f.write(s, out, shards.Graph(shard), result) }); err != nil {
			return err
		}
	}
	if err := folder.Write(shardTable, func(out io.Writer) error { return f.writeShardTable(s, out, g, shards) }); err != nil {
		return err
	}
	if heaviest := slices.Max(shards.Edges); int(result.Parts) < f.shards {
		s.warnf("%s of the %s shards are empty, since a part is never split", count(f.shards-int(result.Parts)), count(f.shards))
	} else if heaviest > 1+2*result.Edges/uint64(f.shards) {
		s.warnf("the shards are uneven, since one part has %s of the %s edges; --max-size leaves out large parts", count(heaviest), count(result.Edges))
	}
	// Something may have been put into the old folder meanwhile.
	if err := checkOnlyShards(f.output); err != nil {
		return err
	}
	return folder.Commit()
}

// writeShardTable numbers the parts as analyze does, under the name that they have there.
func (f *extractFlags) writeShardTable(s *session, out io.Writer, g *scan.Graph, shards *extract.Shards) error {
	ids, err := g.IDs()
	if err != nil {
		return err
	}
	name := map[string]string{byComponent: "component", byStrong: "strong_component", byTwoEdge: "two_edge_component"}[f.by]
	edges := table.Column{Name: "edges", Wide: func(p uint32) uint64 { return shards.Edges[p] }}
	columns := []table.Column{{Name: name}, {Name: "shard"}, {Name: "size"}, edges, {Name: "first_vertex", Vertex: true}}
	return table.Write(s.ctx, out, table.Table{Columns: columns, Rows: func(yield func([]uint32) bool) {
		var row [shardTableColumns]uint32
		for p, size := range shards.Size {
			if row = [...]uint32{uint32(p), shards.Shard[p], size, uint32(p), shards.First[p]}; size > 0 && !yield(row[:]) {
				return
			}
		}
	}}, table.Options{IDs: ids, Threads: s.threads})
}
