package read

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"regexp"
	"strconv"
)

// readAhead is how many bytes digitsAt may touch.
const readAhead = 24

var powersOfTen = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// eightDigits reads up to eight digits from the low end of word, all at once.
func eightDigits(word uint64) (value uint64, length int) {
	word ^= 0x3030303030303030
	length = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
	word <<= uint(64-8*length) & 63
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, length
}

// digitsAt reads the digits at text[i:], which has readAhead bytes or more. The
// length is 0 if there are none or their value exceeds 64 bits.
func digitsAt(text []byte, i int) (value uint64, length int) {
	for range readAhead / 8 {
		part, n := eightDigits(binary.LittleEndian.Uint64(text[i+length:]))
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

// spelling says how an id is written.
type spelling uint8

const (
	notInteger spelling = iota
	// plain is the only spelling that is an integer and a label alike: 7.
	plain
	// padded could be a code or a telephone number: 007, +7.
	padded
	// floating is a whole number printed from floating point: 7.0, 1e+05.
	floating
	// rounded is floating with too few digits to trust: 1.23457E+11.
	rounded
	// grouped is one or a thousand, by the writer's country: 1.000.
	grouped
)

// parseID returns the integer that id spells, if any.
func parseID(id []byte) (uint64, spelling) {
	if len(id) == 0 || !isDigit(id[0]) && id[0] != '+' {
		return 0, notInteger
	}
	unsigned := id
	if id[0] == '+' {
		unsigned = id[1:]
	}
	whole, rest := cutDigits(unsigned)
	if len(whole) == 0 {
		return 0, notInteger
	}
	isPadded := len(unsigned) < len(id) || len(whole) > 1 && whole[0] == '0'
	if len(rest) > 0 {
		if isPadded {
			return 0, notInteger
		}
		return parseFloating(whole, rest)
	}
	value, ok := appendDigits(0, whole)
	switch {
	case !ok:
		return 0, notInteger
	case isPadded:
		return value, padded
	}
	return value, plain
}

// parseFloating works on the decimal digits, since a float64 would round them.
func parseFloating(whole, rest []byte) (uint64, spelling) {
	length := len(whole) + len(rest)
	var fraction []byte
	if rest[0] == '.' {
		fraction, rest = cutDigits(rest[1:])
	}
	exponent := 0
	if len(rest) > 0 {
		if rest[0]|0x20 != 'e' || len(whole) > 1 {
			return 0, notInteger
		}
		digits := bytes.TrimPrefix(rest[1:], []byte{'+'})
		if _, junk := cutDigits(digits); len(junk) > 0 || len(digits) == 0 || len(digits) > 3 {
			return 0, notInteger
		}
		e, _ := appendDigits(0, digits)
		exponent = int(e)
	}
	significant := bytes.TrimRight(fraction, "0")
	if len(significant) > exponent {
		return 0, notInteger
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
		return 0, notInteger
	case !isExact || value >= 1<<53:
		return value, rounded
	case len(rest) == 0 && len(fraction) == 3 && len(whole) <= 3 && value > 0:
		return value, grouped
	}
	return value, floating
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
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

// integers returns the values of words, or nil unless all are integers.
func integers(words []string) []uint64 {
	values := make([]uint64, len(words))
	for i, word := range words {
		var how spelling
		if values[i], how = parseID([]byte(word)); how == notInteger || how == rounded {
			return nil
		}
	}
	return values
}

// isNumber reports whether a cell holds a number of any kind, such as a weight.
func isNumber(cell string) bool {
	hasDigit := false
	for i := range len(cell) {
		switch c := cell[i]; {
		case isDigit(c):
			hasDigit = true
		case c == '.', c == ',', c == '+', c == '-', c|0x20 == 'e' && hasDigit:
		default:
			return false
		}
	}
	return hasDigit
}

// isFraction reports whether a cell holds a number that is not whole.
func isFraction(cell string) bool {
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && isNumber(cell) && x != float64(int64(x))
}

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}((,\d{3})+|(\.\d{3}){1,2}|(['’ \x{a0}\x{202f}]\d{3})+)$`)

// hasThousands reports whether an id looks like an integer with its digits in
// groups, as a spreadsheet shows it.
func hasThousands(id []byte) bool { return len(id) > 4 && isDigit(id[0]) && thousands.Match(id) }

// isMissing reports whether a cell is how some program writes "no value".
func isMissing(cell string) bool {
	switch cell {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", `\N`, "-", "?", "#",
		"Inf", "inf", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!":
		return true
	}
	return false
}
