package read

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// A KONECT file starts with "% sym|asym|bip WEIGHTS", and may go on with
// "% EDGES LEFT-VERTICES RIGHT-VERTICES".
var konectStart = regexp.MustCompile(`^%\s*(sym|asym|bip)([\s,]+[\w-]+){0,3}[\s,]*$`)

func konectHeader(s sample) (kind string, counts headerLine) {
	for line := range s.eachLine {
		if kind != "" {
			if fields.StartsWithAny(line, "%") {
				counts = headerLine{number: s.firstLine + 1, text: line, words: words(bytes.TrimLeft(line, "%"))}
			}
			break
		}
		match := konectStart.FindSubmatch(line[:min(len(line), 256)])
		if match == nil {
			break
		}
		kind = string(match[1])
	}
	return kind, counts
}

// konectWeights returns the second word of the first line.
func konectWeights(s sample) string {
	for _, line := range s.firstRows("", 1) {
		if all := words(bytes.TrimLeft(line, "%")); len(all) > 1 {
			return all[1]
		}
	}
	return ""
}

func (f *file) readKONECT(s sample) error {
	kind, h := konectHeader(s)
	l := integerLayout("%#")
	if kind == "bip" || f.opt.Bipartite {
		l.spaces = leftAndRight
	}
	l.direction = map[string]record.Direction{"sym": record.Symmetric, "asym": record.Directed}[kind]
	// "positive" rows give how often their edge is there, and "dynamic" ones add or remove it.
	switch weights := konectWeights(s); {
	case weights == "dynamic":
		l.weight = event
	case (weights == "positive" || weights == "unweighted") && f.opt.Multigraph:
		l.weight = multiplicity
	}
	var err error
	if l.limits, err = f.opt.limits([]string{"from", "to", "weight", "time"}); err != nil {
		return err
	}
	counts := fields.Integers(h.words)
	if l.measure = len(counts) >= 3; l.measure {
		sizes := counts[1:3]
		if l.spaces != leftAndRight {
			counts[1] = max(counts[1], counts[2])
			counts[2], sizes = counts[1], counts[1:2]
		}
		if err := h.checkSizes(counts[0], sizes...); err != nil {
			return err
		}
	}
	f.recognised(formatKONECT, "KONECT", strings.Replace(kind, "bip", "bipartite", 1))
	if _, err := f.commasIfUsed(l); err != nil {
		return err
	}
	count, err := f.readRows(l)
	if err != nil || !l.measure {
		return err
	}
	if err := f.checkCount(counts[0], count, "edges"); err != nil {
		return err
	}
	// The counts name vertices only if the ids are numbered from 1, as KONECT's are.
	if count.smallest == 0 || count.largest[0] > counts[1] || count.largest[1] > counts[2] {
		f.warn("the ids do not run from 1 to the header's counts, so only vertices with an edge are kept")
		return nil
	}
	if l.spaces != leftAndRight {
		return f.sink.DeclareRange("", 1, counts[1])
	}
	return errors.Join(f.sink.DeclareRange(l.spaces[0], 1, counts[1]), f.sink.DeclareRange(l.spaces[1], 1, counts[2]))
}
