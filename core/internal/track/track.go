// Package track counts the passes of a search, holds it to its limit and
// reports its progress.
package track

import "fmt"

// Passes follows one search. It takes plain values so that core can use it too.
type Passes struct {
	// Count is the number of passes begun.
	Count int
	// Limit is the most passes allowed, or 0 for any number.
	Limit int
	// Exceeded is wrapped in the error for one pass too many.
	Exceeded error
	// Total is the number of edges in a pass, learnt from the first if 0.
	Total uint64
	// Report may be nil.
	Report func(pass int, scanned, total uint64)

	scanned uint64
}

// Begin counts a new pass, unless the limit forbids it.
func (p *Passes) Begin() error {
	if p.Limit > 0 && p.Count >= p.Limit {
		return fmt.Errorf("%w: not finished after %d", p.Exceeded, p.Count)
	}
	p.Count++
	p.Total = max(p.Total, p.scanned)
	return nil
}

// Advance records that the current pass has scanned so many edges.
func (p *Passes) Advance(scanned uint64) {
	p.scanned = scanned
	if p.Report != nil {
		p.Report(p.Count, scanned, p.Total)
	}
}
