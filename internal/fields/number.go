package fields

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"regexp"
	"strconv"
)

// ReadAhead is how many bytes DigitsAt may touch.
const ReadAhead = 24

var powersOfTen = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// EightDigits reads up to eight digits from the low end of word, all at once.
func EightDigits(word uint64) (value uint64, length int) {
	word ^= 0x3030303030303030
	length = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
	word <<= uint(64-8*length) & 63
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, length
}

// DigitsAt reads the digits at text[i:], which has ReadAhead bytes or more. The
// length is 0 if there are none or their value exceeds 64 bits.
func DigitsAt(text []byte, i int) (value uint64, length int) {
	for range ReadAhead / 8 {
		part, n := EightDigits(binary.LittleEndian.Uint64(text[i+length:]))
		if n == 0 {
			return value, length
		}
		high, low := bits.Mul64(value, powersOfTen[n])
		var carry uint64
		if value, carry = bits.Add64(low, part, 0); high|carry != 0 {
			return 0, 0
		}
		if length += n; n < 8 {
			return value, length
		}
	}
	return 0, 0
}

// Spelling says how an id is written.
type Spelling uint8

// The spellings.
const (
	NotInteger Spelling = iota
	// Plain is the only spelling that is an integer and a label alike: 7.
	Plain
	// Padded could be a code or a telephone number: 007, +7.
	Padded
	// Floating is a whole number printed from floating point: 7.0, 1e+05.
	Floating
	// Rounded is floating with too few digits to trust: 1.23457E+11.
	Rounded
	// Grouped is one or a thousand, by the writer's country: 1.000.
	Grouped
)

// ParseID returns the integer that id spells, if any.
func ParseID(id []byte) (uint64, Spelling) {
	if len(id) == 0 || !IsDigit(id[0]) && id[0] != '+' {
		return 0, NotInteger
	}
	unsigned := id
	if id[0] == '+' {
		unsigned = id[1:]
	}
	whole, rest := CutDigits(unsigned)
	if len(whole) == 0 {
		return 0, NotInteger
	}
	isPadded := len(unsigned) < len(id) || len(whole) > 1 && whole[0] == '0'
	if len(rest) > 0 {
		if isPadded {
			return 0, NotInteger
		}
		return parseFloating(whole, rest)
	}
	value, ok := appendDigits(0, whole)
	switch {
	case !ok:
		return 0, NotInteger
	case isPadded:
		return value, Padded
	}
	return value, Plain
}

// parseFloating works on the decimal digits, since a float64 would round them.
func parseFloating(whole, rest []byte) (uint64, Spelling) {
	length := len(whole) + len(rest)
	var fraction []byte
	if rest[0] == '.' {
		fraction, rest = CutDigits(rest[1:])
	}
	exponent := 0
	if len(rest) > 0 {
		if rest[0]|0x20 != 'e' || len(whole) > 1 {
			return 0, NotInteger
		}
		digits := bytes.TrimPrefix(rest[1:], []byte{'+'})
		if _, junk := CutDigits(digits); len(junk) > 0 || len(digits) == 0 || len(digits) > 3 {
			return 0, NotInteger
		}
		e, _ := appendDigits(0, digits)
		exponent = int(e)
	}
	significant := bytes.TrimRight(fraction, "0")
	if len(significant) > exponent {
		return 0, NotInteger
	}
	value, ok := appendDigits(0, whole)
	if ok {
		value, ok = appendDigits(value, significant)
	}
	for i := len(significant); ok && i < exponent; i++ {
		value, ok = appendDigits(value, []byte{'0'})
	}
	// R uses an exponent only where that is shorter, and drops no digit. Excel
	// and printf's %g cut to six digits.
	isExact := len(fraction) >= exponent || len(significant) == 0 || length <= exponent && len(significant) < 5
	switch {
	case !ok:
		return 0, NotInteger
	case !isExact || value >= 1<<53:
		return value, Rounded
	case len(rest) == 0 && len(fraction) == 3 && len(whole) <= 3 && value > 0:
		return value, Grouped
	}
	return value, Floating
}

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return c-'0' <= 9 }

// CutDigits splits text after the digits at its start.
func CutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && IsDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

func appendDigits(value uint64, digits []byte) (uint64, bool) {
	for _, c := range digits {
		high, low := bits.Mul64(value, 10)
		var carry uint64
		if value, carry = bits.Add64(low, uint64(c-'0'), 0); high|carry != 0 {
			return 0, false
		}
	}
	return value, true
}

// Integers returns the values of words, or nil unless all are integers.
func Integers(words []string) []uint64 {
	values := make([]uint64, len(words))
	for i, word := range words {
		var how Spelling
		if values[i], how = ParseID([]byte(word)); how == NotInteger || how == Rounded {
			return nil
		}
	}
	return values
}

// IsInteger reports whether a cell spells an integer in any way.
func IsInteger(cell string) bool {
	_, how := ParseID([]byte(cell))
	return how != NotInteger
}

// IsNumber reports whether a cell holds a number of any kind, such as a weight.
func IsNumber(cell string) bool {
	hasDigit := false
	for i := range len(cell) {
		switch c := cell[i]; {
		case IsDigit(c):
			hasDigit = true
		case c == '.', c == ',', c == '+', c == '-', c|0x20 == 'e' && hasDigit:
		default:
			return false
		}
	}
	return hasDigit
}

// IsFraction reports whether a cell holds a number that is not whole.
func IsFraction(cell string) bool {
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && IsNumber(cell) && x != float64(int64(x))
}

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}((,\d{3})+|(\.\d{3}){1,2}|(['’ \x{a0}\x{202f}]\d{3})+)$`)

// HasThousands reports whether an id looks like an integer with its digits in
// groups, as a spreadsheet shows it.
func HasThousands(id []byte) bool { return len(id) > 4 && IsDigit(id[0]) && thousands.Match(id) }

// IsMissing reports whether a cell is how some program writes "no value".
func IsMissing(cell string) bool {
	switch cell {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", `\N`, "-", "?", "#",
		"Inf", "inf", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!":
		return true
	}
	return false
}
