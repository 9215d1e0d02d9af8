// Package spread serves the searches that do not yet make their passes through
// package driver.
package spread

import (
	"context"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// These are the types of packages driver and wire.
type (
	Source  = driver.Tasks
	Pass    = driver.Remote
	Blocks  = driver.Blocks
	Task    = driver.Share
	Worker  = func(context.Context, Task) error
	Encoder = wire.Encoder
	Decoder = wire.Decoder
)

// These are the functions of package wire.
var NewEncoder, NewDecoder = wire.NewEncoder, wire.NewDecoder

// Register makes a worker known to the tasks.
func Register(kind driver.Kind, worker Worker) { driver.Workers[kind] = worker }

// Write is wire.Write.
func Write[T bigmem.Flat](e *Encoder, array []T) { wire.Write(e, array) }

// Read is wire.Read.
func Read[T bigmem.Flat](d *Decoder) []T { return wire.Read[T](d) }

// ReadInto is wire.ReadInto.
func ReadInto[T bigmem.Flat](d *Decoder, array []T) { wire.ReadInto(d, array) }

// ReadPieces is wire.ReadPieces.
func ReadPieces[T bigmem.Flat](d *Decoder, take func(int, []T)) { wire.ReadPieces(d, take) }
