package read

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// readText decodes a text file, and hands it to the reader of its format.
func (f *file) readText(content io.Reader) error {
	content, encoding, err := fields.Decode(content, f.opt.Encoding)
	if err != nil {
		return err
	}
	f.encoding, f.text = encoding, newText(content)
	f.text.storage, f.text.reserve, f.text.hasLongLines = f.storage, f.reserve, f.isNamedForLongLines()
	s, err := f.startOfText()
	if err != nil {
		return err
	}
	if err := checkIsText(s); err != nil {
		return err
	}
	if f.isVertexList {
		return f.readVertices(s)
	}
	found, isAsked := formatNamed(f.opt.Format)
	if !isAsked {
		if found, err = f.detect(s); err != nil {
			return err
		}
	}
	if err := cmp.Or(f.opt.checkApplies(found), f.joinFormat(found.name)); err != nil {
		return err
	}
	return found.readText(f, s)
}

// startOfText passes --skip-lines, and comments too long for any sample.
func (f *file) startOfText() (sample, error) {
	for i := 0; i < f.opt.SkipLines && !f.isVertexList; i++ {
		if _, err := f.text.nextLine(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return sample{}, err
		}
	}
	for {
		s, err := f.text.sample()
		if err != nil || s.complete || len(s.lines) == 0 || f.opt.Comments != "" {
			return s, err
		}
		if _, hasBanner := bannerOf(s); hasBanner {
			return s, nil
		}
		if kind, _ := konectHeader(s); kind != "" {
			return s, nil
		}
		for line := range s.eachLine {
			if !fields.StartsWithAny(line, "#%") || !sniff.IsPlainComment(line) {
				return s, nil
			}
		}
		f.text.skipLines(len(s.lines))
	}
}

// detect returns the format of a sample. Marks in the content come first; the
// name only tips what the content leaves open.
func (f *file) detect(s sample) (format, error) {
	all := allFormats()
	isNamed := false
	for _, known := range all {
		if known.hasMark != nil && known.hasMark(f, s) {
			return known, nil
		}
		isNamed = isNamed || f.isNamed(known.extensions...)
	}
	if !isNamed && (len(f.opt.Columns) > 0 || f.opt.Header != DetectHeader || f.opt.Delimiter != "") {
		return tableFormat(""), nil // these flags describe a table
	}
	// A short part may have any shape by chance, so it is read like the first.
	if first := f.past().First; !isNamed && f.container != "" && f.container == first.Container && isSeries(first.Path, f.path) {
		if first.Names != nil {
			return tableFormat(""), checkOtherText(s)
		} else if first.Format == listSyntax.name {
			return listFormat(), nil
		}
	}
	for _, known := range all {
		if known.hasShape != nil {
			if fits, err := known.hasShape(f, s); fits || err != nil {
				return known, err
			}
		}
	}
	if isNamed && len(s.lines) > 0 {
		f.warn("the content does not fit the name, and is read as an edge list; --format overrides this")
	}
	return tableFormat(""), checkOtherText(s)
}

// isNamed reports whether the file has one of the extensions.
func (s source) isNamed(extensions ...string) bool { return slices.Contains(extensions, s.extension()) }

// dataLines counts the lines from the first row on, blank ones too, but not
// those that start with %.
func (s sample) dataLines() (n uint64) {
	for rest := s.lines; len(rest) > 0; {
		var line []byte
		line, rest = fields.CutLine(rest)
		if line = bytes.TrimSpace(line); !fields.StartsWithAny(line, "%") && (n > 0 || len(line) > 0) {
			n++
		}
	}
	return n
}
