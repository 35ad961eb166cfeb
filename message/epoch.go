package message

import "fmt"

// Epoch names a stretch of history that began where another was cut short. It is also the
// figure after which trades, orders, requests and proposals are numbered in that stretch.
type Epoch uint64

// MaxEpoch leaves room for numbers that are exact in JSON, and that fit a UTI.
const MaxEpoch Epoch = 900_000_000_000_000

// Check reports an epoch that is out of range.
func (e Epoch) Check() error {
	if e == 0 || e > MaxEpoch {
		return fmt.Errorf("must be from 1 to %d", MaxEpoch)
	}
	return nil
}

// BeginEpoch is journaled by a venue whose history has been cut short, before anything else.
// No link can be resumed across it, cancel on disconnect waits no longer, and numbers go on
// from the epoch. A venue takes it under any rule version, and keeps that version.
//
//wire:command 65 begin_epoch since=2
type BeginEpoch struct {
	Epoch Epoch `json:"epoch"`
	After Label `json:"after"` // what cut the history short: restore, cut, mend or promote
}

// EpochBegan tells everyone of BeginEpoch. Whatever a client had been told of this
// command or a later one, before it came to this event, is of a history that is lost.
//
//wire:event 65 epoch_began since=2
type EpochBegan struct{ BeginEpoch }
