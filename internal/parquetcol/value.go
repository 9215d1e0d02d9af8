package parquetcol

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// meaning is what the values of a column stand for.
type meaning uint8

const (
	other meaning = iota
	signed
	unsigned
	floating
	// decimal is how databases export their integers too.
	decimal
	label
	uuid
	date
)

type valueType struct {
	meaning
	kind parquet.Kind
	// scale is the number of a decimal's digits that follow its point.
	scale int
	// TypeName is for messages.
	TypeName string
}

var physicalMeanings = map[parquet.Kind]meaning{
	parquet.Int32: signed, parquet.Int64: signed, parquet.Float: floating, parquet.Double: floating,
	parquet.ByteArray: label, parquet.FixedLenByteArray: label,
}

func typeOf(t parquet.Type) valueType {
	v := valueType{kind: t.Kind(), TypeName: t.String()}
	var logical format.LogicalTypeValue
	if annotation := t.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	plain := physicalMeanings[v.kind]
	switch logical := logical.(type) {
	case nil, *format.StringType, *format.EnumType, *format.NullType:
		v.meaning = plain
	case *format.UUIDType:
		if v.kind == parquet.FixedLenByteArray && t.Length() == 16 {
			v.meaning = uuid
		}
	case *format.IntType:
		if v.meaning = plain; plain == signed && !logical.IsSigned {
			v.meaning = unsigned
		}
	case *format.DecimalType:
		const mostDigits = 1 << 10
		if v.scale = int(logical.Scale); plain == signed && v.scale == 0 {
			v.meaning = signed
		} else if (plain == signed || plain == label) && v.scale >= 0 && v.scale < mostDigits {
			v.meaning = decimal
		}
	case *format.DateType:
		v.meaning = date
	}
	return v
}

// HoldsIDs reports whether the column's type allows a call of ID.
func (c *Column) HoldsIDs() bool { return c.meaning >= signed && c.meaning <= uuid }

// HoldsNumbers reports whether the column's type allows a call of Number.
func (c *Column) HoldsNumbers() bool { return c.meaning >= signed && c.meaning <= label }

// Round returns the number nearest to x that the column could hold. In 32 bits,
// 0.9 is stored as less than 0.9.
func (c *Column) Round(x float64) float64 {
	if c.kind == parquet.Float {
		return float64(float32(x))
	}
	return x
}

// ErrNull reports an id that is null, or NaN as pandas and R write for it.
var ErrNull = errors.New("the id is null")

// ID stores the current value in d. A negative number is a label, as in a text
// file. A label is valid until the column's next call.
func (c *Column) ID(d *fields.ID) error {
	d.IsLabel = false
	if c.value.IsNull() {
		return ErrNull
	}
	var number int64
	switch c.meaning {
	case signed:
		number = c.signed()
	case unsigned:
		d.Number = c.unsigned()
		return nil
	case floating:
		// From this size on, two ids may have been rounded to one.
		x, exactBelow := c.float(), float64(1<<53)
		if c.kind == parquet.Float {
			exactBelow = 1 << 24
		}
		if math.IsNaN(x) {
			return ErrNull
		}
		if x != math.Trunc(x) || math.Abs(x) >= exactBelow {
			return fmt.Errorf("%v is not an exact integer", x)
		}
		number = int64(x)
	case decimal:
		return c.decimalID(d)
	default:
		d.Label, d.IsLabel = c.Text(), true
		return nil
	}
	if d.Number = uint64(number); number < 0 {
		c.spelled = strconv.AppendInt(c.spelled[:0], number, 10)
		d.Label, d.IsLabel = c.spelled, true
	}
	return nil
}

func (c *Column) decimalID(d *fields.ID) error {
	text := c.Text()
	whole := text
	if c.scale > 0 {
		whole = text[:len(text)-c.scale-1]
	}
	for _, digit := range text[min(len(whole)+1, len(text)):] {
		if digit != '0' {
			return fmt.Errorf("%s is not an exact integer", text)
		}
	}
	number, how := fields.ParseID(whole)
	*d = fields.ID{Number: number, Label: whole, IsLabel: how != fields.Plain}
	return nil
}

// Number returns the current value, which is NaN if it is null or missing.
func (c *Column) Number() (float64, error) {
	switch {
	case c.value.IsNull():
		return math.NaN(), nil
	case c.meaning == signed:
		return float64(c.signed()), nil
	case c.meaning == unsigned:
		return float64(c.unsigned()), nil
	case c.meaning == floating:
		return c.float(), nil
	}
	text := c.Text()
	x, err := strconv.ParseFloat(string(text), 64)
	switch {
	case err == nil:
		return x, nil
	case fields.IsMissing(string(text)):
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("%.40q is not a number", text)
}

// Text returns the current value as a text file would spell it, and nothing for
// null. It is valid until the column's next call.
func (c *Column) Text() []byte {
	text := c.spelled[:0]
	switch {
	case c.value.IsNull():
	case c.meaning == label:
		return c.value.ByteArray()
	case c.meaning == signed:
		text = strconv.AppendInt(text, c.signed(), 10)
	case c.meaning == unsigned:
		text = strconv.AppendUint(text, c.unsigned(), 10)
	case c.meaning == floating && c.kind == parquet.Float:
		text = strconv.AppendFloat(text, c.float(), 'f', -1, 32)
	case c.meaning == floating:
		text = strconv.AppendFloat(text, c.float(), 'f', -1, 64)
	case c.meaning == decimal:
		text = c.appendDecimal(text)
	case c.meaning == uuid:
		b := c.value.ByteArray()
		text = fmt.Appendf(text, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
	case c.meaning == date:
		text = time.Unix(0, 0).UTC().AddDate(0, 0, int(c.signed())).AppendFormat(text, time.DateOnly)
	default:
		// The name of the type keeps a time from passing for an id.
		text = fmt.Appendf(text, "%.9s %v", c.TypeName, c.value)
	}
	c.spelled = text
	return text
}

func (c *Column) signed() int64 {
	if c.kind == parquet.Int32 {
		return int64(c.value.Int32())
	}
	return c.value.Int64()
}

func (c *Column) unsigned() uint64 {
	if c.kind == parquet.Int32 {
		return uint64(c.value.Uint32())
	}
	return c.value.Uint64()
}

func (c *Column) float() float64 {
	if c.kind == parquet.Float {
		return float64(c.value.Float())
	}
	return c.value.Double()
}

// appendDecimal writes all the digits of the scale, and at least one before them.
func (c *Column) appendDecimal(text []byte) []byte {
	if c.kind == parquet.Int32 || c.kind == parquet.Int64 {
		text = strconv.AppendInt(text, c.signed(), 10)
	} else {
		text = appendBigEndian(text, c.value.ByteArray())
	}
	if c.scale == 0 {
		return text
	}
	start := 0
	if text[0] == '-' {
		start = 1
	}
	for len(text)-start <= c.scale {
		text = slices.Insert(text, start, '0')
	}
	return slices.Insert(text, len(text)-c.scale, '.')
}

// appendBigEndian spells a two's complement integer of any length.
func appendBigEndian(text, b []byte) []byte {
	negative := len(b) > 0 && b[0] >= 0x80
	for len(b) > 8 && b[0] == 0 {
		b = b[1:]
	}
	if !negative && len(b) <= 8 {
		var number uint64
		for _, digit := range b {
			number = number<<8 | uint64(digit)
		}
		return strconv.AppendUint(text, number, 10)
	}
	x := new(big.Int).SetBytes(b)
	if negative {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return x.Append(text, 10)
}
