// Package limits finds how much memory and how many threads a job may use, holds
// it to that, and says how much memory it has used.
package limits

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Size is a number of bytes.
type Size uint64

// Units of Size.
const (
	KiB Size = 1 << (10 * (iota + 1))
	MiB
	GiB
)

const unitLetters = "KMGTP"

// ParseSize reads a size such as 512M, 1.5G or 2GiB. Every unit is a power of
// 1024, as in Slurm, and a bare number is bytes.
func ParseSize(text string) (Size, error) {
	number := strings.ToUpper(strings.TrimSpace(text))
	scale := 1.0
	number = strings.TrimSuffix(number, "B")
	for i, letter := range unitLetters {
		if rest, ok := strings.CutSuffix(strings.TrimSuffix(number, "I"), string(letter)); ok {
			number, scale = rest, math.Pow(1024, float64(i+1))
			break
		}
	}
	number = strings.TrimSpace(number)
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || strings.Trim(number, "0123456789.") != "" || value*scale < 1 || value*scale >= math.MaxInt64 {
		return 0, fmt.Errorf("%q is not a size such as 512M or 2G", text)
	}
	return Size(value * scale), nil
}

// String rounds to one decimal, as in "1.5 GiB".
func (s Size) String() string {
	if s < KiB {
		return fmt.Sprintf("%d B", uint64(s))
	}
	value, unit := float64(s)/1024, 0
	for value >= 1023.95 && unit < len(unitLetters)-1 {
		value, unit = value/1024, unit+1
	}
	return fmt.Sprintf("%s %ciB", strings.TrimSuffix(strconv.FormatFloat(value, 'f', 1, 64), ".0"), unitLetters[unit])
}

// Apart returns two sizes as text that tells them apart: in bytes, if they round alike.
func Apart(a, b Size) (string, string) {
	if a.String() != b.String() {
		return a.String(), b.String()
	}
	return fmt.Sprintf("%d bytes", uint64(a)), fmt.Sprintf("%d bytes", uint64(b))
}

// Flag rounds up to a value that both --memory and Slurm's --mem accept.
func (s Size) Flag() string {
	if s > 32*GiB || s%GiB == 0 {
		return fmt.Sprintf("%dG", uint64((s+GiB-1)/GiB))
	}
	return fmt.Sprintf("%dM", uint64((s+MiB-1)/MiB))
}
