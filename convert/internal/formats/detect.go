package formats

import (
	"bytes"
	"fmt"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// Read finds the format of the file, and sends all that it holds to its Graph.
func (f *File) Read() (err error) {
	if f.format = f.binaryFormat(); f.format == nil {
		if f.format, err = f.textFormat(); err != nil {
			return err
		}
	}
	switch k := f.format; {
	case len(f.Columns) > 0 && k.takes&takesColumns == 0:
		err = hint.Errorf("--columns is for tables, and this is read as %s: drop it, or pass --format edgelist", k.name)
	case f.Bipartite && k.takes&takesBipartite == 0:
		err = fmt.Errorf("--bipartite is for tables and matrices, and this is read as %s", k.name)
	case len(f.Limits) > 0 && k.takes&takesLimits == 0:
		err = fmt.Errorf("--min and --max need columns of values, and this is read as %s", k.name)
	case !k.hasColumns:
		err = f.Graph.Join(f.Container, watch.Part{Format: k.name, Sharing: k.sharing})
	}
	if err != nil {
		return err
	}
	f.Graph.Inputs, f.Graph.HasLooseIDs = append(f.Graph.Inputs, watch.Input{Path: f.Path}), f.format.hasLooseIDs
	if f.describe(); f.Bipartite {
		f.spaces = leftAndRight
	}
	return f.format.read(f)
}

// IsZipOfFiles reports whether this is a zip archive, and no format's own.
func (f *File) IsZipOfFiles() bool {
	return unpack.IsZip(f.Prefix) && f.binaryFormat() != named(npzFormat.name)
}

func (f *File) binaryFormat() *format {
	switch {
	case binfmt.Is(f.Prefix):
		return &graphFileFormat
	case f.IsVertexList:
		return nil
	case f.Properties != nil:
		return &webGraphFormat
	case f.Format != "":
		return first(func(k *format) bool { return k.isBinary && k.name == f.Format })
	}
	return first(func(k *format) bool { return k.hasMagic != nil && k.hasMagic(f.Prefix) })
}

// textFormat decodes the file, and finds its format. Marks in the content come
// first; a hint in the name only tips what the content leaves open.
func (f *File) textFormat() (*format, error) {
	if err := f.openText(); err != nil {
		return nil, err
	}
	if f.IsVertexList {
		return &vertexListFormat, nil
	}
	if found := first(f.isClaimedBy); found != nil {
		return found, nil
	}
	isHinted := first(func(k *format) bool { return f.isNamed(k.hints...) }) != nil
	describesTable := len(f.Columns) > 0 || f.Header || f.NoHeader || f.Delimiter != ""
	if err := checkForeign(f, describesTable); err != nil || describesTable && !isHinted {
		return &anyTable, err
	}
	// A short part may have any shape by chance, so it is read like the first.
	if part := f.Graph.Past.First; !isHinted && f.Container != "" && f.Container == part.Container && watch.IsSeries(part.Path, f.Path) {
		if part.Names != nil {
			return &anyTable, nil
		} else if part.Format == listFormat.name {
			return &listFormat, nil
		}
	}
	for i, k := range known {
		if k.hasShape != nil {
			if fits, err := k.hasShape(f); fits || err != nil {
				return &known[i], err
			}
		}
	}
	if isHinted && len(f.Start.Lines) > 0 {
		f.Graph.Warn("the content does not fit the name, and is read as an edge list; --format overrides this")
	}
	return &anyTable, nil
}

// isClaimedBy reports whether --format, the extension or a mark settles on a format.
func (f *File) isClaimedBy(k *format) bool {
	if f.Format != "" {
		return f.Format == k.name
	}
	return (!k.isTableToo || len(f.Columns) == 0) && (f.isNamed(k.extensions...) || k.hasMark != nil && k.hasMark(f))
}

// openText sets Text and Start. It passes --skip-lines, and comments too long for any sample.
func (f *File) openText() error {
	if err := checkForeignMagic(f.Prefix); err != nil {
		return err
	}
	if len(bytes.TrimSpace(f.Prefix)) == 0 && len(f.Prefix) < unpack.PrefixBytes {
		f.Graph.Warn("the file is empty")
	}
	content, encoding, err := fields.Decode(f.Content, f.Encoding)
	if err != nil {
		return err
	}
	f.DecodedFrom = encoding
	f.Text = &Scanner{r: content, storage: f.Storage, line: 1, grow: func(bytes uint64) error { return f.reserve(&f.textBytes, bytes) }}
	if bytes.HasPrefix(f.Prefix, []byte(fields.BOM)) {
		f.Text.taken = int64(len(fields.BOM))
	}
	for i := 0; i < f.SkipLines && !f.IsVertexList && !f.Text.atEnd(); i++ {
		f.Text.skipLine()
		f.Text.endLine()
	}
	for err = f.resample(); err == nil && f.isAllComments(); err = f.resample() {
		f.Text.at += len(f.Start.Lines)
	}
	if err != nil {
		return err
	}
	return checkIsText(f.Start)
}

// isAllComments reports whether the text goes on, and nothing in Start is of use.
func (f *File) isAllComments() bool {
	for line := range f.Start.eachLine {
		if !fields.StartsWithAny(line, "#%") || !tabular.IsPlainComment(line) {
			return false
		}
	}
	return !f.Start.Complete && len(f.Start.Lines) > 0 && f.Comments == "" && !matrixFormat.hasMark(f) && !konectFormat.hasMark(f)
}

// resample sets Start to the text that comes next.
func (f *File) resample() (err error) {
	f.Start, err = f.Text.sample(func(s Sample) bool {
		f.Start = s
		return s.isEnough() || first(func(k *format) bool { return k.hasLongLines && f.isClaimedBy(k) }) != nil
	})
	return err
}
