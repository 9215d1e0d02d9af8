package formats

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var konectFormat = format{
	name: "konect", title: "KONECT", read: readKONECT, takes: takesBipartite | takesLimits, sharing: watch.NoOthers,
	hasMark: func(f *File) bool { kind, _, _ := konectHeader(f.Start); return kind != "" },
}

// A KONECT file starts with "% sym|asym|bip WEIGHTS", and may go on with
// "% EDGES LEFT-VERTICES RIGHT-VERTICES".
var konectStart = regexp.MustCompile(`^%[ \t]*(sym|asym|bip)([ \t,]+[\w-]+){0,3}[\s,]*$`)

func konectHeader(s Sample) (kind, weights string, counts headerLine) {
	top := s.firstRows("", 2)
	if len(top) == 0 || !konectStart.Match(top[0][:min(len(top[0]), 256)]) {
		return "", "", counts
	}
	if len(top) > 1 && top[1][0] == '%' {
		counts = headerLine{number: s.FirstLine + 1, text: top[1], words: words(bytes.TrimLeft(top[1], "%"))}
	}
	first := append(words(top[0][1:]), "")
	return first[0], first[1], counts
}

func readKONECT(f *File) error {
	kind, weights, h := konectHeader(f.Start)
	l := integerLayout("%#")
	if kind == "bip" || f.Bipartite {
		l.Spaces = leftAndRight
	}
	l.Direction = map[string]record.Direction{"sym": record.Symmetric, "asym": record.Directed}[kind]
	// "positive" rows give how often their edge is there, and "dynamic" ones add or remove it.
	switch {
	case weights == "dynamic":
		l.Weight = Event
	case (weights == "positive" || weights == "unweighted") && f.Multigraph:
		l.Weight = Multiplicity
	}
	var err error
	if l.Limits, err = columns.Bind(f.Limits, []string{"from", "to", "weight", "time"}); err != nil {
		return err
	}
	counts := fields.Integers(h.words)
	if l.Measure = len(counts) >= 3; l.Measure {
		sizes := counts[1:3]
		if l.Spaces != leftAndRight {
			counts[1] = max(counts[1], counts[2])
			counts[2], sizes = counts[1], counts[1:2]
		}
		if err := h.checkSizes(counts[0], sizes...); err != nil {
			return err
		}
	}
	f.describe(strings.Replace(kind, "bip", "bipartite", 1))
	if _, err := commasIfUsed(f, l); err != nil {
		return err
	}
	if !l.Measure {
		_, err := f.Body.Rows(f, l)
		return err
	}
	count, err := readCounted(f, l, counts[0], "edges", nil)
	if err != nil {
		return err
	}
	// The counts name vertices only if the ids are numbered from 1, as KONECT's are.
	if count.Smallest == 0 || count.Largest[0] > counts[1] || count.Largest[1] > counts[2] {
		f.Graph.Warn("the ids do not run from 1 to the header's counts, so only vertices with an edge are kept")
		return nil
	}
	if l.Spaces != leftAndRight {
		return f.Graph.DeclareRange("", 1, counts[1])
	}
	return errors.Join(f.Graph.DeclareRange(l.Spaces[0], 1, counts[1]), f.Graph.DeclareRange(l.Spaces[1], 1, counts[2]))
}
