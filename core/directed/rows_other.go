//go:build !amd64 || purego

package directed

import "github.com/sdfs-big/sdfs-big/internal/bitset"

func headsIn(set bitset.Set, row []Arc) marks { return plainHeadsIn(set, row) }
