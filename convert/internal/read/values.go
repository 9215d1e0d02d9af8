package read

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// readsValues reports whether fields other than the ids matter.
func (c *chunk) readsValues() bool {
	return len(c.Limits) > 0 || c.Weight != formats.IgnoredWeight || len(c.TypeColumns) > 0
}

func (c *chunk) hasUndirectedType(row []fields.Field) bool {
	return slices.ContainsFunc(c.TypeColumns, func(i int) bool { return i < len(row) && columns.MeansUndirected(row[i].Text) })
}

// judge returns the batch that a row's edge goes to, and how many times, which
// is 0 if the row is rejected.
func (c *chunk) judge(row []fields.Field) (out *record.Batch, copies int) {
	if !c.readsValues() {
		return &c.batch, 1
	}
	out, copies = &c.batch, 1
	if c.Weight != formats.IgnoredWeight {
		switch weight, ok := c.value(row, 2); {
		case !ok:
			return nil, 0
		case c.Weight == formats.Event && weight < 0:
			c.reject("this removes an edge of a dynamic KONECT network, which cannot be followed: pass --format edgelist to read every edge that was ever there")
			return nil, 0
		case c.Weight == formats.Multiplicity && weight >= 2:
			copies = 2 // enough to make it parallel
		}
	}
	for _, limit := range c.Limits {
		value, ok := c.value(row, limit.Index)
		if !ok {
			return nil, 0
		}
		if !limit.Keeps(value) {
			out, copies = &c.beyond, 1
		}
	}
	return out, copies
}

// value returns the number in a column, or NaN if it is missing. It rejects the
// row if there is other text.
func (c *chunk) value(row []fields.Field, column int) (float64, bool) {
	if column >= len(row) {
		return math.NaN(), true
	}
	text := row[column].Text
	if bytes.Count(text, []byte{','}) == 1 && !fields.HasThousands(text) {
		text = bytes.Replace(text, []byte{','}, []byte{'.'}, 1) // a decimal comma
	}
	value, err := strconv.ParseFloat(string(text), 64)
	switch {
	case err == nil, errors.Is(err, strconv.ErrRange):
		return value, true
	case fields.IsMissing(string(text)):
		return math.NaN(), true
	}
	c.reject("column %d holds %.40q, which is not a plain number", column+1, row[column].Text)
	return 0, false
}
