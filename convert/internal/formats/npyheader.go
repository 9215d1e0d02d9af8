package formats

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// A .npy file (numpy.lib.format, versions 1 to 3) is the magic, two bytes of
// version, the length of a header, the header, and then the items. The header is
// a Python literal:
//
//	{'descr': '<i8', 'fortran_order': False, 'shape': (1000, 2), }

const npyMagic = "\x93NUMPY"

// isNPY reports whether prefix starts a NumPy array.
func isNPY(prefix []byte) bool { return bytes.HasPrefix(prefix, []byte(npyMagic)) }

// npyType is the type of an item, or of one field of a record.
type npyType struct {
	name, spelled string
	// kind is i, u, f, S for bytes, U for UTF-32, or another letter.
	kind      byte
	size      int64
	bigEndian bool
}

type npyHeader struct {
	// length counts the bytes before the items.
	length int64
	// types has one entry, or one for each field of a record.
	types    []npyType
	isRecord bool
	shape    []int64
	// isFortran says that the first index varies fastest.
	isFortran bool
}

var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[(.*)\])`)
	npyField   = regexp.MustCompile(`^\s*\(\s*u?(?:'([^']*)'|"([^"]*)")\s*,\s*'([^']*)'\s*\)\s*,?\s*`)
	npyOrder   = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`)
	npyTypeRow = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{1,7})(\[\w+\])?$`)

	errNPYHeader = errors.New("the header of the NumPy array is damaged")
)

func readNPYHeader(r io.Reader) (h npyHeader, err error) {
	var start [len(npyMagic) + 2 + 4]byte
	version, size := start[len(npyMagic):][:2], start[len(npyMagic)+2:]
	h.length = int64(len(start)) - 2
	if _, err := io.ReadFull(r, start[:h.length]); err != nil || !isNPY(start[:]) {
		return h, orIfEnded(err, errors.New("this is not a NumPy array, as numpy.save writes it"))
	}
	if version[0] < 1 || version[0] > 3 {
		return h, fmt.Errorf("version %d.%d of the .npy format is not supported", version[0], version[1])
	}
	if version[0] > 1 {
		if _, err := io.ReadFull(r, size[2:]); err != nil {
			return h, orIfEnded(err, errNPYHeader)
		}
		h.length += 2
	}
	const longest = 1 << 17
	if binary.LittleEndian.Uint32(size) > longest {
		return h, errNPYHeader
	}
	text := make([]byte, binary.LittleEndian.Uint32(size))
	if _, err := io.ReadFull(r, text); err != nil {
		return h, orIfEnded(err, errNPYHeader)
	}
	h.length += int64(len(text))
	err = h.parse(string(text))
	return h, err
}

// orIfEnded returns instead, unless err is a failure of the reader itself.
func orIfEnded(err, instead error) error {
	if err == nil || err == io.EOF || err == io.ErrUnexpectedEOF { //nolint:errorlint // a decompressor wraps these to explain them
		return instead
	}
	return err
}

func (h *npyHeader) parse(text string) error {
	descr, order, shape := npyDescr.FindStringSubmatch(text), npyOrder.FindStringSubmatch(text), npyShape.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return errNPYHeader
	}
	h.isFortran, h.isRecord = order[1] == "True", descr[2] != ""
	if !h.isRecord {
		if err := h.addType("", descr[1]); err != nil {
			return err
		}
	}
	for rest := descr[2]; rest != ""; {
		field := npyField.FindStringSubmatch(rest)
		if field == nil {
			return errors.New("the array's records have fields within fields: save the two columns of ids alone")
		}
		if err := h.addType(field[1]+field[2], field[3]); err != nil {
			return err
		}
		rest = rest[len(field[0]):]
	}
	total := h.itemBytes()
	for _, digits := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n > math.MaxInt64/2/total {
			return errNPYHeader
		}
		h.shape, total = append(h.shape, n), total*max(n, 1)
	}
	return nil
}

func (h *npyHeader) addType(name, spelled string) error {
	if strings.Contains(spelled, "O") {
		return errors.New("the array holds Python objects, which only Python can read: save array.astype(str), or astype(int) for numbers")
	}
	parts := npyTypeRow.FindStringSubmatch(spelled)
	if parts == nil {
		return fmt.Errorf("the array has the type %.40q, which is not supported", spelled)
	}
	t := npyType{name: name, spelled: spelled, kind: parts[2][0], bigEndian: parts[1] == ">"}
	if t.size, _ = strconv.ParseInt(parts[3], 10, 64); t.kind == 'U' {
		t.size *= 4
	}
	if h.types = append(h.types, t); t.size == 0 || h.itemBytes() > record.MaxLabelBytes {
		return fmt.Errorf("the array's items are empty, or over the limit of %d MiB", record.MaxLabelBytes>>20)
	}
	return nil
}

func (h *npyHeader) itemBytes() (total int64) {
	for _, t := range h.types {
		total += t.size
	}
	return total
}

func (h *npyHeader) dataBytes() int64 {
	total := h.itemBytes()
	for _, length := range h.shape {
		total *= length
	}
	return total
}

func (t npyType) isInteger() bool { return (t.kind == 'i' || t.kind == 'u') && t.size <= 8 }

func (t npyType) isNumber() bool {
	return t.isInteger() || t.kind == 'f' && (t.size == 4 || t.size == 8)
}

// bits returns an item of up to eight bytes as an unsigned integer.
func (t *npyType) bits(item []byte) (value uint64) {
	switch {
	case t.bigEndian:
		for _, b := range item {
			value = value<<8 | uint64(b)
		}
	case len(item) == 8:
		value = binary.LittleEndian.Uint64(item)
	case len(item) == 4:
		value = uint64(binary.LittleEndian.Uint32(item))
	default:
		for i, b := range item {
			value |= uint64(b) << (8 * i)
		}
	}
	return value
}

func (t *npyType) signed(item []byte) int64 {
	unused := 64 - 8*len(item)
	return int64(t.bits(item)<<unused) >> unused
}

func (t *npyType) float(item []byte) float64 {
	switch {
	case t.kind == 'u':
		return float64(t.bits(item))
	case t.kind == 'i':
		return float64(t.signed(item))
	case t.size == 4:
		return float64(math.Float32frombits(uint32(t.bits(item))))
	}
	return math.Float64frombits(t.bits(item))
}
