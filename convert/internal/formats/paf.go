package formats

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var pafFormat = format{
	name: "paf", title: "PAF", read: readPAF, extensions: []string{".paf"}, hasMark: isPAF,
	takes: takesBipartite | takesLimits, isTableToo: true, hasLongLines: true,
}

// pafColumns names the twelve columns of PAF, which the manual of minimap2 defines.
// Tags follow them, and an alignment's tag may be as long as a chromosome.
var pafColumns = [...]string{"qname", "qlen", "qstart", "qend", "strand", "tname", "tlen", "tstart", "tend", "nmatch", "alen", "mapq"}

const (
	pafQuery, pafStrand, pafTarget, pafMatches, pafLength = 0, 4, 5, 9, 10
	// pafNoQuality stands for a mapq that is missing.
	pafNoQuality = 255
	// pafIdentity is nmatch / alen, which the manual calls BLAST-like identity.
	pafIdentity = "identity"
	pafHint     = "; PAF has the columns qlen, qstart, qend, tlen, tstart, tend, nmatch, alen and mapq, identity for nmatch/alen, and tags such as NM"
)

// pafAliases holds the names that other tools give the columns.
var pafAliases = map[string]string{"matches": "nmatch", "mlen": "nmatch", "blen": "alen", "alnlen": "alen", "length": "alen"}

type paf struct {
	*gauge
	query, target fields.ID
	// unrated counts the rows without a mapq.
	unrated uint64
}

// readPAF reads alignments as edges from the query to the target.
func readPAF(f *File) error {
	f.Limits = slices.Clone(f.Limits)
	for i, l := range f.Limits {
		name := strings.ToLower(l.Column)
		if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(pafColumns) {
			name = pafColumns[position-1]
		} else if usual, ok := pafAliases[name]; ok {
			name = usual
		}
		column := slices.Index(pafColumns[:], name)
		switch {
		case column > pafQuery && column != pafStrand && column != pafTarget, name == pafIdentity:
			f.Limits[i].Column = name
		case len(name) != 2 || name[0]-'0' <= 9:
			return fmt.Errorf("%s: no column of numbers is called %q%s", l.Flag, l.Column, pafHint)
		}
	}
	// An overlap may be listed from both of its reads.
	p := &paf{gauge: newGauge(newEmitter(f, true))}
	f.describe("queries joined to their targets")
	// The name of a read may start with any sign.
	if err := p.eachLine(f.comments(""), p.line); err != nil {
		return err
	}
	if p.unrated > 0 && p.wants([]byte("mapq")) {
		f.Graph.Warn("a mapq of %d means that it is missing, which is beyond any limit; rows left out for that: %d", pafNoQuality, p.unrated)
	}
	return p.checkNames(pafHint)
}

func (p *paf) line() {
	if p.Comments == "" && (p.s.startsWith("# ") || p.s.startsWith("##")) {
		return
	}
	p.start()
	var numbers [len(pafColumns)]uint64
	isMapped := true
	for column, name := range pafColumns {
		switch text := p.s.field(); {
		case len(text) == 0:
			p.reject("expected the 12 columns of PAF, separated by tabs, found %d", column)
		case column == pafQuery:
			p.set(&p.query, text)
		case column == pafStrand:
			if isMapped = string(text) != "*"; isMapped && string(text) != "+" && string(text) != "-" {
				p.reject("expected the strand, + or -, in column 5, found %.40q", text)
			}
		case string(text) == "*" && (!isMapped || column == pafTarget || column < pafStrand):
			isMapped = isMapped && column != pafTarget
		case column == pafTarget && (text[0] == '>' || text[0] == '<'):
			p.reject("the target is a path, so this is GAF, which holds no graph: convert the GFA that it was mapped to")
		case column == pafTarget:
			p.set(&p.target, text)
		default:
			numbers[column] = p.number(name, text)
		}
	}
	if !isMapped {
		p.vertices.declare(&p.query)
		return
	}
	p.noteTags()
	p.noteNumber(pafIdentity, float64(numbers[pafMatches])/float64(numbers[pafLength]))
	p.lane(record.Unstated).add(&p.query, &p.target)
}

func (p *paf) number(name string, text []byte) uint64 {
	value, how := fields.ParseID(text)
	switch {
	case how == fields.NotInteger:
		p.reject("expected a whole number for %s, found %.40q", name, text)
	case value == pafNoQuality && name == "mapq":
		p.unrated++
		p.noteNumber(name, math.NaN())
	default:
		p.noteNumber(name, float64(value))
	}
	return value
}

var pafRow = regexp.MustCompile(`^[^\t]+\t\d+(\t(\d+|\*)){2}\t[-+*]\t[^\t]+(\t(\d+|\*)){6}(\t|$)`)

// isPAF reports whether a sample starts with the twelve columns of PAF.
func isPAF(f *File) bool {
	rows, _ := f.Start.rows("#")
	return len(rows) > 0 && pafRow.Match(rows[0][:min(len(rows[0]), 1<<16)])
}
