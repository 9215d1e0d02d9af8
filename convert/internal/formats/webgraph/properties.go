package webgraph

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// ErrNotBV reports a .properties file that does not describe a WebGraph graph.
var ErrNotBV = errors.New("not the properties of a WebGraph graph")

const (
	maxPropertiesBytes = 1 << 20
	maxWindow          = 1 << 16
)

// code reads one natural number.
type code func(*bitReader) uint64

// Properties is what a graph's .properties file says about its .graph file.
type Properties struct {
	Nodes, Arcs uint64

	window, minInterval uint64

	outdegree, reference, blockCount, block, interval, residual code
	// otherBlockCount is set if the properties leave two codes open for blockCount.
	otherBlockCount code
}

// ParseProperties reads a .properties file.
func ParseProperties(r io.Reader) (Properties, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxPropertiesBytes))
	if err != nil {
		return Properties{}, err
	}
	values := parseKeys(string(text))
	if err := checkVariant(values); err != nil {
		return Properties{}, err
	}
	var p Properties
	var zetaK uint64
	values["zetak"] = cmp.Or(values["zetak"], values["zeta_k"], "3")
	for _, field := range []struct {
		key      string
		value    *uint64
		min, max uint64
	}{
		{"nodes", &p.Nodes, 0, math.MaxUint32},
		{"arcs", &p.Arcs, 0, math.MaxInt64},
		{"windowsize", &p.window, 0, maxWindow},
		{"minintervallength", &p.minInterval, 0, math.MaxInt32},
		{"zetak", &zetaK, 1, 32},
	} {
		*field.value, err = strconv.ParseUint(values[field.key], 10, 64)
		if err != nil || *field.value < field.min || *field.value > field.max {
			return Properties{}, fmt.Errorf("property %s is %q, and must be a number from %d to %d", field.key, values[field.key], field.min, field.max)
		}
	}
	if err := p.setCodes(values["compressionflags"], zetaK); err != nil {
		return Properties{}, err
	}
	p.followWriter(values)
	return p, nil
}

// followWriter settles the code of the block count. In Java it has a flag of its
// own, and in webgraph-rs it follows BLOCKS_*. Each writes keys that the other
// does not; a file that has neither is left to the graph itself to settle.
func (p *Properties) followWriter(values map[string]string) {
	flags := values["compressionflags"]
	switch {
	case !strings.Contains(flags, "BLOCKS_"), strings.Contains(flags, "BLOCK_COUNT_"):
	case values["endianness"] != "":
		p.blockCount = p.block
	case values["bitsforblocks"] == "":
		p.otherBlockCount = p.block
	}
}

// parseKeys reads as much of Java's syntax as WebGraph's values need.
func parseKeys(text string) map[string]string {
	values := map[string]string{}
	isLineEnd := func(r rune) bool { return r == '\n' || r == '\r' }
	for line := range strings.FieldsFuncSeq(strings.TrimPrefix(text, "\ufeff"), isLineEnd) {
		line = strings.TrimSpace(line)
		if end := strings.IndexAny(line, "=: \t"); end > 0 {
			values[line[:end]] = strings.TrimLeft(line[end:], "=: \t")
		}
	}
	return values
}

func checkVariant(values map[string]string) error {
	switch class := values["graphclass"]; {
	case !strings.Contains(class, "webgraph."):
		return ErrNotBV
	case !strings.HasSuffix(class, ".BVGraph"):
		return fmt.Errorf("the graph is a %s; only BVGraph can be read", class)
	}
	if version := cmp.Or(values["version"], "0"); version != "0" && version != "1" {
		return fmt.Errorf("the graph has BV version %s; only 0 and 1 can be read", version)
	}
	if order := cmp.Or(values["endianness"], "big"); order != "big" {
		return fmt.Errorf("the graph is %s-endian; only the standard big-endian BV can be read", order)
	}
	return nil
}

// setCodes applies flags such as "OUTDEGREES_DELTA | RESIDUALS_NIBBLE".
func (p *Properties) setCodes(flags string, zetaK uint64) error {
	gamma := (*bitReader).gamma
	p.outdegree, p.blockCount, p.block, p.interval = gamma, gamma, gamma, gamma
	p.reference, p.residual = (*bitReader).unary, codeNamed("ZETA", zetaK)
	parts := map[string]*code{
		"OUTDEGREES": &p.outdegree, "REFERENCES": &p.reference, "BLOCK_COUNT": &p.blockCount,
		"BLOCKS": &p.block, "INTERVALS": &p.interval, "RESIDUALS": &p.residual,
	}
	for flag := range strings.FieldsSeq(strings.ReplaceAll(flags, "|", " ")) {
		split := max(0, strings.LastIndexByte(flag, '_'))
		if flag[:split] == "OFFSETS" {
			continue // of a file that a sequential reader does not need
		}
		part, read := parts[flag[:split]], codeNamed(flag[split+1:], zetaK)
		if part == nil || read == nil {
			return fmt.Errorf("unknown compression flag %q", flag)
		}
		*part = read
	}
	return nil
}

func codeNamed(name string, k uint64) code {
	if last := len(name) - 1; last > 0 && name[last] >= '1' && name[last] <= '9' {
		name, k = name[:last], uint64(name[last]-'0')
	}
	return map[string]code{
		"UNARY": (*bitReader).unary, "GAMMA": (*bitReader).gamma, "DELTA": (*bitReader).delta, "NIBBLE": (*bitReader).nibble,
		"ZETA":   func(r *bitReader) uint64 { return r.zeta(k) },
		"GOLOMB": func(r *bitReader) uint64 { return r.golomb(k) },
		"PI":     func(r *bitReader) uint64 { return r.pi(k) },
	}[name]
}
