package parquetfile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// id is a label, or a number if label is nil.
type id struct {
	number  uint64
	label   []byte
	scratch []byte
}

func (d *id) appendTo(text []byte) []byte {
	if d.label == nil {
		return strconv.AppendUint(text, d.number, 10)
	}
	return append(text, d.label...)
}

// setSigned makes a negative number a label, as it is in a text file.
func (d *id) setSigned(x int64) {
	d.number, d.label = uint64(x), nil
	if x < 0 {
		d.setBuilt(strconv.AppendInt(d.scratch[:0], x, 10))
	}
}

func (d *id) setBuilt(label []byte) { d.label, d.scratch = label, label }

// decoder stores a value that is not null in an id.
type decoder func(*id, *parquet.Value) error

// decoderFor returns nil for a type that cannot hold ids.
func decoderFor(t parquet.Type) decoder {
	var logical format.LogicalTypeValue
	if annotation := t.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	plain := physicalDecoders[t.Kind()]
	switch logical := logical.(type) {
	case nil, *format.StringType, *format.EnumType:
		return plain
	case *format.UUIDType:
		return decodeUUID
	case *format.IntType:
		if logical.IsSigned {
			return plain
		}
		return decodeUnsigned
	case *format.DecimalType: // how databases export their integers
		if logical.Scale != 0 {
			return nil
		}
		if t.Kind() == parquet.Int32 || t.Kind() == parquet.Int64 {
			return plain
		}
		return decodeBigEndian
	}
	return nil
}

var physicalDecoders = map[parquet.Kind]decoder{
	parquet.Int32:             func(d *id, v *parquet.Value) error { d.setSigned(int64(v.Int32())); return nil },
	parquet.Int64:             func(d *id, v *parquet.Value) error { d.setSigned(v.Int64()); return nil },
	parquet.Float:             func(d *id, v *parquet.Value) error { return d.setFloat(float64(v.Float()), 1<<24) },
	parquet.Double:            func(d *id, v *parquet.Value) error { return d.setFloat(v.Double(), 1<<53) },
	parquet.ByteArray:         decodeLabel,
	parquet.FixedLenByteArray: decodeLabel,
}

// setFloat takes the whole numbers that R and pandas store as floating point,
// below the size at which two ids may have been rounded to one.
func (d *id) setFloat(x, exactBelow float64) error {
	if x != math.Trunc(x) || math.Abs(x) >= exactBelow {
		return fmt.Errorf("%v is not an exact integer", x)
	}
	d.setSigned(int64(x))
	return nil
}

func decodeUnsigned(d *id, v *parquet.Value) error {
	if d.number = v.Uint64(); v.Kind() == parquet.Int32 {
		d.number = uint64(v.Uint32())
	}
	return nil
}

func decodeLabel(d *id, v *parquet.Value) error {
	if d.label = v.ByteArray(); len(d.label) == 0 {
		return errors.New("the id is empty")
	}
	return nil
}

func decodeUUID(d *id, v *parquet.Value) error {
	b := v.ByteArray()
	d.setBuilt(fmt.Appendf(d.scratch[:0], "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
	return nil
}

// decodeBigEndian reads a two's complement integer of any length.
func decodeBigEndian(d *id, v *parquet.Value) error {
	b := v.ByteArray()
	negative := len(b) > 0 && b[0] >= 0x80
	for len(b) > 8 && b[0] == 0 {
		b = b[1:]
	}
	if !negative && len(b) <= 8 {
		d.number, d.label = 0, nil
		for _, digit := range b {
			d.number = d.number<<8 | uint64(digit)
		}
		return nil
	}
	x := new(big.Int).SetBytes(b)
	if negative {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	d.setBuilt(x.Append(d.scratch[:0], 10))
	return nil
}
