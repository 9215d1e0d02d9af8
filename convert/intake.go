package convert

import "github.com/sdfs-big/sdfs-big/convert/internal/record"

// intake is the readers' sink. It passes records to the builder, less those that
// a checkpoint already holds. It stops and saves only between records, when the
// builder's state is whole.
type intake struct {
	*job
	failed bool // the builder can no longer be saved
}

func (in *intake) keep(err error) error {
	in.failed = in.failed || err != nil
	return err
}

func (in *intake) Add(batch *record.Batch) error {
	if err := in.ctx.Err(); err != nil {
		return err
	}
	return in.keep(in.add(*batch))
}

func (in *intake) add(batch record.Batch) (err error) {
	if in.saver != nil {
		if batch, err = in.saver.filter.Batch(batch); err != nil {
			return in.saver.foreign(err)
		}
	}
	if err := in.builder.Add(&batch); err != nil {
		return err
	}
	return in.saveIfDue()
}

func (in *intake) DeclareRange(space string, first, count uint64) error {
	if in.saver != nil {
		isNew, err := in.saver.filter.Range(space, first, count)
		if err != nil || !isNew {
			return in.keep(in.saver.foreign(err))
		}
	}
	return in.keep(in.builder.DeclareRange(space, first, count))
}

func (in *intake) Reserve(bytes uint64) error {
	err := in.budget.Raise(&in.readerBytes, bytes)
	in.readerBytes = max(in.readerBytes, bytes) // to say what is needed
	return in.keep(err)
}
