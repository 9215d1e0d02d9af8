package read

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// readText decodes a text file, and hands it to the reader of its format.
func (f *file) readText(content io.Reader) error {
	content, encoding, err := fields.Decode(content, f.opt.Encoding)
	if err != nil {
		return err
	}
	f.encoding, f.text = encoding, newText(content)
	f.text.storage, f.text.reserve = f.storage, f.reserve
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
	format := f.opt.format()
	if format == "" {
		if format, err = f.detect(s); err != nil {
			return err
		}
	}
	if err := f.opt.checkApplies(format); err != nil {
		return err
	}
	switch format {
	case formatMatrixMarket:
		return f.readMatrixMarket(s)
	case formatKONECT:
		return f.readKONECT(s)
	case formatMETIS:
		return f.readMETIS()
	case formatDIMACS, formatPACE:
		return f.readDIMACS()
	case formatLigra:
		return f.readLigra()
	}
	return f.readTable(s, format)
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
			if !startsWithAny(line, "#%") || !isPlainComment(line) {
				return s, nil
			}
		}
		f.text.skipLines(len(s.lines))
	}
}

// detect returns the format of a sample, or "" for a table. Marks in the content
// come first; the name only tips what the content leaves open.
func (f *file) detect(s sample) (string, error) {
	named := func(extensions ...string) bool { return slices.Contains(extensions, f.extension()) }
	if _, hasBanner := bannerOf(s); hasBanner {
		return formatMatrixMarket, nil
	}
	if kind, _ := konectHeader(s); kind != "" {
		return formatKONECT, nil
	}
	namedMETIS, namedMatrix := named(".graph", ".metis", ".mgraph", ".chaco"), named(".mtx", ".mm")
	switch {
	case isLigra(s):
		return formatLigra, nil
	case isDIMACS(s, named(".gr", ".col", ".clq", ".dimacs")):
		return formatDIMACS, nil
	case namedMETIS, namedMatrix:
	case len(f.opt.Columns) > 0 || f.opt.Header != DetectHeader || f.opt.Delimiter != "":
		return "", nil // these describe a table
	}
	if isMETIS(s, namedMETIS) {
		return formatMETIS, nil
	}
	if sized, err := hasSizeLine(s, namedMatrix); sized || err != nil {
		return formatMatrixMarket, err
	}
	if (namedMETIS || namedMatrix) && len(s.lines) > 0 {
		f.warn("the content does not fit the name, and is read as an edge list; --format overrides this")
	}
	return "", checkOtherText(s)
}

// dataLines counts the lines from the first row on, blank ones too, but not
// those that start with %.
func (s sample) dataLines() (n uint64) {
	for rest := s.lines; len(rest) > 0; {
		var line []byte
		line, rest = fields.CutLine(rest)
		if line = bytes.TrimSpace(line); !startsWithAny(line, "%") && (n > 0 || len(line) > 0) {
			n++
		}
	}
	return n
}
