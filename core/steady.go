package core

import (
	"context"
	"errors"
)

var errSourceChanged = errors.New("the source gave different edges in different passes")

// steadySource fails a scan whose edges differ from the scan before, which
// would otherwise end in a wrong forest.
type steadySource struct {
	Source
	digest  uint64
	scanned bool
}

func (s *steadySource) Scan(ctx context.Context, visit func([]Edge) error) error {
	var digest uint64
	err := s.Source.Scan(ctx, func(batch []Edge) error {
		sum := digest
		for _, e := range batch {
			x := (uint64(e.U)<<32 | uint64(e.V)) * 0x9E3779B97F4A7C15
			sum += x ^ x>>29
		}
		digest = sum
		return visit(batch)
	})
	if err != nil {
		return err
	}
	if s.scanned && digest != s.digest {
		return errSourceChanged
	}
	s.digest, s.scanned = digest, true
	return nil
}
