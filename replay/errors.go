package replay

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// StateError reports that the Machine found its own state wrong: Apply panicked with an
// error, or a [StateChecker] returned one. That is a fault of the program, and not damage.
type StateError struct {
	// Seq is the command during or after which it was found.
	Seq sequencer.Seq
	// Err is the Machine's own error.
	Err error
}

// Error gives the Machine's error first.
func (e *StateError) Error() string {
	return fmt.Sprintf("%v: the program went wrong by command %d, which is not damage, so keep the directory as it is (docs/backup.md#a-fault-in-tenor-itself)", e.Err, e.Seq)
}

// Unwrap returns Err.
func (e *StateError) Unwrap() error { return e.Err }

func damage(seq sequencer.Seq, format string, args ...any) error {
	return &journal.DamageError{Seq: journal.Seq(seq), Err: fmt.Errorf(format, args...)}
}

// mismatch is a difference that shows at command seq, and had not at command agreed.
func mismatch(agreed, seq sequencer.Seq, format string, args ...any) error {
	differs := &journal.MismatchError{From: journal.Seq(min(agreed+1, seq)), Until: journal.Seq(seq), Err: fmt.Errorf(format, args...)}
	return &journal.DamageError{Seq: differs.Until, Err: differs}
}

// unlessAltered lets a mismatch stand only if the hash chain is sound that far. Reading
// does not follow the chain, so a batch may have been replaced, checksum and all.
func unlessAltered(h History, err error) error {
	if _, differs := errors.AsType[*journal.MismatchError](err); differs {
		return earliest(h.Check(), err)
	}
	return err
}

// earliest returns the first error that is not a DamageError, or else the earliest that is.
func earliest(errs ...error) (first error) {
	var firstSeq journal.Seq
	for _, err := range errs {
		d, damaged := errors.AsType[*journal.DamageError](err)
		if err != nil && !damaged {
			return err
		}
		if damaged && (first == nil || d.Seq < firstSeq) {
			first, firstSeq = err, d.Seq
		}
	}
	return first
}
