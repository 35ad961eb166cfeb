package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/tenor/tenor/internal/encoding/format"
)

// Errors to test for with errors.Is.
var (
	// ErrLocked says that a writer, in this process or another, has the journal open.
	ErrLocked = errors.New("journal is in use")
	// ErrNotFound says that a directory that was only to be read holds no journal.
	ErrNotFound = errors.New("no journal found")
	// ErrNewerFormat says that a later release wrote what was to be read. That is not damage, and
	// no DamageError wraps it.
	ErrNewerFormat = format.ErrNewer
	// ErrNoSnapshot says that there is no snapshot at a command, or no longer one.
	ErrNoSnapshot = errors.New("journal has no such snapshot")
	// ErrReadOnly is the answer to a write when the journal was opened with Options.ReadOnly.
	ErrReadOnly = errors.New("journal is open read-only")
	// ErrReplica is Append's answer in a journal that has a State.
	ErrReplica = errors.New("journal belongs to a replica, and takes entries only from its cluster")
	// ErrArchived says that what was asked for lies before Base.
	ErrArchived = errors.New("that part of the history is archived")
	// ErrClosed is the answer to a read or a write after Close.
	ErrClosed = errors.New("journal is closed")
)

// DamageError reports that something the journal stored is missing or altered, unless
// its Err is a [*MismatchError].
type DamageError struct {
	// Seq is the first command that cannot be trusted. For a damaged checkpoint or snapshot it is
	// that record's own number, as nearly as it is known, and the commands may well be intact.
	Seq Seq
	// Err is what was found wrong.
	Err error
}

// Error names the command and the cause.
func (e *DamageError) Error() string {
	if _, intact := errors.AsType[*MismatchError](e.Err); intact {
		return e.Err.Error()
	}
	return fmt.Sprintf("journal is damaged at command %d: %v", e.Seq, e.Err)
}

// Unwrap returns Err.
func (e *DamageError) Unwrap() error { return e.Err }

// MismatchError reports that replay makes something else of intact commands than a checkpoint or a
// snapshot records, which has itself passed its checksum. The cause is in the program, and no repair
// of the journal helps.
//
// It comes inside a [*DamageError] at Until, which is all that the first release gave. So look for
// it first, with errors.As.
type MismatchError struct {
	// From and Until bound the commands among which the difference arises. Until is the command
	// of the checkpoint or snapshot that shows it.
	From, Until Seq
	// Err is what differs.
	Err error
}

// Error names the commands and the difference, and says what to do.
func (e *MismatchError) Error() string {
	commands := fmt.Sprintf("commands %d to %d", e.From, e.Until)
	if e.From >= e.Until {
		commands = fmt.Sprintf("command %d", e.Until)
	}
	return fmt.Sprintf("this build computes something else from %s than the build that wrote the journal (%v): the commands "+
		"are intact and need no repair, so keep the directory as it is and use that build (docs/backup.md#a-build-that-disagrees)", commands, e.Err)
}

// Unwrap returns Err.
func (e *MismatchError) Unwrap() error { return e.Err }

// isCircumstance reports whether err says nothing about the stored bytes, and so is not damage.
func isCircumstance(err error) bool {
	for _, cause := range []error{ErrClosed, errOutrun, ErrNewerFormat, fs.ErrPermission, syscall.EMFILE, syscall.ENFILE, syscall.ENOMEM} {
		if errors.Is(err, cause) {
			return true
		}
	}
	return false
}

// catch turns a panic into an error, since Pebble panics on some malformed files.
func catch(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("pebble panicked: %v", r)
	}
}
