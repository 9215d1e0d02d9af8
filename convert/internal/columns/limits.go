package columns

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Limit keeps the rows whose value in one column lies from Min to Max.
type Limit struct {
	// Flag is --min or --max, and Column the name or position given to it.
	Flag, Column string
	// Index is the position of the column, from 0, once it is bound.
	Index    int
	Min, Max float64
}

// Keeps reports whether a value is within the limit, which NaN never is.
func (l Limit) Keeps(value float64) bool { return l.Min <= value && value <= l.Max }

// ParseLimits parses the COLUMN=VALUE arguments of --min and --max.
func ParseLimits(mins, maxes []string) ([]Limit, error) {
	var limits []Limit
	for i, argument := range append(mins[:len(mins):len(mins)], maxes...) {
		l := Limit{Flag: "--min", Min: math.Inf(-1), Max: math.Inf(1)}
		side := &l.Min
		if i >= len(mins) {
			l.Flag, side = "--max", &l.Max
		}
		at := strings.LastIndexByte(argument, '=')
		value, err := strconv.ParseFloat(strings.TrimSpace(argument[at+1:]), 64)
		if at < 1 || err != nil || math.IsNaN(value) {
			return nil, fmt.Errorf("%s takes a column and a number, such as score=0.9 or 3=700, not %q", l.Flag, argument)
		}
		l.Column, *side = argument[:at], value
		limits = append(limits, l)
	}
	return limits, nil
}

// Bind returns the limits with the positions of their columns among names.
func Bind(limits []Limit, names []string) ([]Limit, error) {
	var bound []Limit
	for _, l := range limits {
		var err error
		if l.Index, err = find(l.Flag, names, l.Column); err != nil {
			return nil, err
		}
		bound = append(bound, l)
	}
	return bound, nil
}
