package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

var npzFormat = format{
	name: "npz", title: "NumPy arrays", read: readNPZ, isBinary: true, hasMagic: isNPZ,
	takes: takesAll, hasLooseIDs: true, sharing: watch.NoOthers,
}

// An .npz file is a zip archive of .npy files. Each column that is needed gets a
// reader of its own, so nothing is unpacked to memory or to disk.

// isNPZ reports whether prefix starts a zip archive with a NumPy array.
func isNPZ(prefix []byte) bool {
	const nameLengthAt, nameAt = 26, 30
	if len(prefix) < nameAt || !unpack.IsZip(prefix) {
		return false
	}
	end := nameAt + int(binary.LittleEndian.Uint16(prefix[nameLengthAt:]))
	return end <= len(prefix) && bytes.HasSuffix(prefix[nameAt:end], []byte(".npy"))
}

// npz is the arrays of an archive.
type npz []*npyArray

// edgeArrays matches the names that say that an array holds the edges.
var edgeArrays = regexp.MustCompile(`(?i)^edge(s|_?index|_?list)$`)

// readNPZ reads a sparse matrix of SciPy, or the edges among some arrays.
func readNPZ(f *File) error {
	return f.InPlace(func(file *io.SectionReader) error {
		archive, err := unpack.OpenZip(file)
		if err != nil {
			return err
		}
		var arrays npz
		for _, member := range archive.Names {
			a, err := openMember(archive, member)
			switch {
			case err == nil:
				arrays = append(arrays, a)
			case edgeArrays.MatchString(a.name) || len(archive.Names) == 1 || slices.Contains(f.Columns, a.name):
				return fmt.Errorf("%s: %w", member, err)
			case a.name == member:
				f.Graph.Warn("%s is no array, and is passed over", member)
			}
		}
		// Published data sets keep the arrays of a matrix beside those of features.
		for _, prefix := range []string{"", "adj_", "adj_matrix."} {
			if arrays.named(prefix+"shape") != nil && cmp.Or(arrays.named(prefix+"format"), arrays.named(prefix+"indptr")) != nil {
				return arrays.readMatrix(f, prefix)
			}
		}
		return arrays.readEdges(newNPY(f, false))
	})
}

func openMember(archive *unpack.Zip, member string) (a *npyArray, err error) {
	a = &npyArray{name: strings.TrimSuffix(member, ".npy"), from: func(offset int64) (io.Reader, error) {
		items, err := archive.Open(member)
		if err == nil {
			_, err = io.CopyN(io.Discard, items, a.length+offset)
		}
		return items, err
	}}
	content, err := a.from(0) // the header has no length yet
	if err == nil {
		a.npyHeader, err = readNPYHeader(content)
	}
	return a, err
}

func (z npz) named(name string) *npyArray {
	if i := slices.IndexFunc(z, func(a *npyArray) bool { return a.name == name }); i >= 0 {
		return z[i]
	}
	return nil
}

func (z npz) where(holds func(*npyArray) bool) npz {
	return slices.DeleteFunc(slices.Clone(z), func(a *npyArray) bool { return !holds(a) })
}

func (z npz) names() (names []string) {
	for _, a := range z {
		names = append(names, a.name)
	}
	return names
}

func (a *npyArray) isList() bool { return a != nil && len(a.shape) == 1 && !a.isRecord }

// lists returns the arrays that have one value for each of so many edges, as columns.
func (z npz) lists(count int64) (all []npyColumn) {
	for _, a := range z.where(func(a *npyArray) bool { return a.isList() && a.shape[0] == count }) {
		all = append(all, a.column())
	}
	return all
}

// readEdges reads two arrays that are named as the ends, or else the one array of pairs.
func (z npz) readEdges(n *npy) error {
	lists := z.where((*npyArray).isList)
	pairs := z.where(func(a *npyArray) bool { return edgeArrays.MatchString(a.name) })
	var first *npyArray // of the two ends
	if len(n.Columns) > 0 {
		first = lists.named(n.Columns[0])
	} else if ends, isKnown := columns.Known(lists.names()); isKnown && len(pairs) == 0 {
		first = lists[ends[0]]
	} else if lists.named("col") != nil && lists.named("row") != nil && len(pairs) == 0 {
		first, n.Columns = lists.named("row"), []string{"row", "col"}
	}
	if len(pairs) == 0 {
		pairs = z.where(func(a *npyArray) bool {
			return len(z) == 1 || len(a.shape) == 2 && slices.Contains(a.shape, 2) && a.types[0].kind != 'f'
		})
	}
	var err error
	switch {
	case first != nil:
		n.count = first.shape[0]
		err = n.choose(z.lists(n.count))
	case len(pairs) == 1:
		if len(z) > 1 && !strings.Contains(strings.ToLower(pairs[0].name), "edge") {
			n.Graph.Warn("the array %.40q is taken for the edges, since no other holds pairs of ids", pairs[0].name)
		}
		all, details, wrongShape := n.layOut(pairs[0], strings.Contains(strings.ToLower(pairs[0].name), "index"))
		if err = wrongShape; err == nil && len(details) > 0 {
			all, details = append(all, z.lists(n.count)...), slices.Insert(details, 0, fmt.Sprintf("%.40q", pairs[0].name))
		}
		if err == nil {
			err = n.choose(all, details...)
		}
	default:
		err = hint.Errorf("cannot tell which of the arrays %.40q hold the edges: name two lists of ends with --columns, "+
			"or pipe in one array of pairs, as unzip -p FILE NAME.npy does", z.names())
	}
	if err != nil {
		return err
	}
	// PyTorch Geometric and OGB state the number of vertices.
	if size, err := cmp.Or(z.named("num_nodes"), z.named("num_nodes_list")).numbers(1); err == nil && !n.isBipartite() {
		if err := n.Graph.DeclareRange("", 0, size[0]); err != nil {
			return err
		}
	} else if z.named("num_nodes_list") != nil && !n.isBipartite() {
		return errors.New("the arrays hold several graphs, each of which numbers its vertices from 0: save each to a file of its own")
	}
	return n.read()
}

func (f *File) isBipartite() bool { return f.spaces[0] != f.spaces[1] }

// content returns the items of a small array.
func (a *npyArray) content() ([]byte, error) {
	const most = 256
	if a == nil || a.dataBytes() > most {
		return nil, errNoMatrix
	}
	items, err := a.from(0)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(items, most))
}

// numbers returns the items of an array that must be so many integers.
func (a *npyArray) numbers(count int) (numbers []uint64, err error) {
	content, err := a.content()
	if err != nil || !a.types[0].isInteger() || len(content) != count*int(a.itemBytes()) {
		return nil, cmp.Or(err, errNoMatrix)
	}
	for item := range slices.Chunk(content, int(a.itemBytes())) {
		numbers = append(numbers, a.types[0].bits(item))
	}
	return numbers, nil
}

var errNoMatrix = errors.New("the arrays are not those of a sparse matrix of two dimensions, as scipy.sparse.save_npz writes them")

// readMatrix reads what scipy.sparse.save_npz writes, by the rules of Matrix Market.
func (z npz) readMatrix(f *File, prefix string) error {
	shape, err := z.named(prefix + "shape").numbers(2)
	if err != nil {
		return err
	}
	format := "csr"
	if spelled, err := z.named(prefix + "format").content(); err == nil {
		format = strings.ReplaceAll(string(spelled), "\x00", "")
	}
	var ends [2]*npyArray
	switch indices, starts := z.named(prefix+"indices"), z.named(prefix+"indptr"); {
	case len(f.Columns) > 0:
		return hint.Errorf("a sparse matrix has no columns to choose from: drop --columns")
	case format == "coo":
		ends = [2]*npyArray{z.named(prefix + "row"), z.named(prefix + "col")}
	case format == "csr":
		ends = [2]*npyArray{expanded(starts, shape[0], indices), indices}
	case format == "csc":
		ends = [2]*npyArray{indices, expanded(starts, shape[1], indices)}
	default:
		return fmt.Errorf("a sparse matrix in the format %.40q cannot be read: save matrix.tocsr()", format)
	}
	if !ends[0].isList() || !ends[1].isList() || ends[0].shape[0] != ends[1].shape[0] {
		return errNoMatrix
	}
	details := []string{fmt.Sprintf("a sparse matrix of %d by %d", shape[0], shape[1]), strings.ToUpper(format)}
	isSquare := shape[0] == shape[1] && !f.isBipartite()
	if !isSquare {
		f.spaces, details = [2]string{"row", "col"}, append(details, "bipartite")
	}
	n := newNPY(f, isSquare)
	if n.count = ends[0].shape[0]; isSquare {
		n.direction = record.Directed
	}
	var all []npyColumn
	for i, a := range ends {
		if err := f.Graph.DeclareRange(f.spaces[i], 0, shape[i]); err != nil {
			return err
		}
		all = append(all, a.column())
		all[i].name, all[i].bound = [2]string{"row", "col"}[i], max(shape[i], 1)
	}
	if values := z.named(prefix + "data"); values.isList() && values.shape[0] == n.count {
		all = append(all, values.column())
		all[2].name = "value"
	}
	if err := n.choose(all, details...); err != nil {
		return err
	}
	return n.read()
}

// expanded returns the array of the row of each entry, given where each of the rows
// starts among the entries. It is nil if the arrays do not fit.
func expanded(starts *npyArray, rows uint64, entries *npyArray) *npyArray {
	if !starts.isList() || !entries.isList() || !starts.types[0].isInteger() || uint64(starts.shape[0]) != rows+1 {
		return nil
	}
	return &npyArray{
		npyHeader: npyHeader{types: []npyType{{kind: 'u', size: 8}}, shape: entries.shape},
		from: func(int64) (io.Reader, error) {
			items, err := starts.from(0)
			t := &starts.types[0]
			return &rowReader{starts: bufio.NewReader(items), t: t, item: make([]byte, t.size), entries: uint64(entries.shape[0])}, err
		},
	}
}

// rowReader spells the row of each entry in eight bytes.
type rowReader struct {
	starts *bufio.Reader
	t      *npyType
	item   []byte
	// taken counts the starts that have been read, and end is the last of them.
	taken, end    uint64
	next, entries uint64
}

func (r *rowReader) Read(p []byte) (n int, err error) {
	for {
		for ; r.next < r.end && n+8 <= len(p); r.next, n = r.next+1, n+8 {
			binary.LittleEndian.PutUint64(p[n:], r.taken-2)
		}
		if r.next < r.end {
			return n, nil
		}
		_, err := io.ReadFull(r.starts, r.item)
		if errors.Is(err, io.EOF) && r.next == r.entries {
			return n, io.EOF
		}
		if r.end, r.taken = r.t.bits(r.item), r.taken+1; err != nil || r.end < r.next || r.end > r.entries || r.taken == 1 && r.end > 0 {
			return 0, orIfEnded(err, errors.New("indptr does not rise from 0 to the number of entries, so the matrix is damaged"))
		}
	}
}
