// Package epoch keeps the sign that a directory's history has been cut short, until the
// venue has journaled a new epoch there, and chooses that epoch.
package epoch

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/message"
)

const signName = "CUT_SHORT"

// Cause is what cut a history short. It is empty if nothing did.
type Cause string

// The causes.
const (
	Restore Cause = "restore"
	Cut     Cause = "cut"
	Mend    Cause = "mend"
	Promote Cause = "promote"
)

// Sign durably notes that a directory needs a new epoch.
func Sign(dir string, cause Cause) error {
	f, err := os.OpenFile(filepath.Join(dir, signName), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o640)
	if err != nil {
		return err
	}
	_, err = f.WriteString(string(cause) + "\n")
	return errors.Join(err, f.Sync(), f.Close(), syncDir(dir))
}

// Signed says why a directory needs a new epoch, if it does. A sign counts whatever is in it.
func Signed(dir string) (Cause, error) {
	f, err := os.Open(filepath.Join(dir, signName))
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	var text [16]byte
	n, _ := f.Read(text[:])
	if cause := Cause(strings.TrimSpace(string(text[:n]))); slices.Contains([]Cause{Cut, Mend, Promote}, cause) {
		return cause, nil
	}
	return Restore, nil
}

// Clear durably removes the sign.
func Clear(dir string) error {
	return errors.Join(os.Remove(filepath.Join(dir, signName)), syncDir(dir))
}

func syncDir(dir string) error {
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}

const (
	// An epoch counts steps since the start of 2025. So it is past every number of a
	// history that has given out fewer than 250,000 a second, on average, since it began.
	originUnix = 1_735_689_600
	step       = 4 * time.Microsecond

	leap, leaps = 1_000_000_000, 1000
)

// At returns the epoch that begins now, in a venue that has given out numbers up to highest.
// The clock is all that two restores of one backup do not share. If it is of no use, which
// byClock reports, chance has to part them.
func At(now time.Time, highest uint64) (e message.Epoch, byClock bool) {
	e = message.Epoch(max(now.Sub(time.Unix(originUnix, 0))/step, 0))
	if uint64(e) > highest && e <= message.MaxEpoch/2 {
		return e, true
	}
	return message.Epoch(highest + leap*(1+rand.Uint64N(leaps))), false
}
