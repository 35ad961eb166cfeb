package release

import (
	"bytes"
	"encoding/gob"
	"errors"

	"github.com/klauspost/compress/zstd"

	"github.com/tenor/tenor/unit"
)

// Case is a short history as a release journaled it, and what the release made of it.
// The names of its fields are stored.
type Case struct {
	Name     string
	Commands []Journaled // from the first
	Stops    []Stop      // the last is at the end
}

// Journaled is a record of the journal.
type Journaled struct {
	Time   unit.Time
	Record []byte
}

// Stop is a release's state after some of a case's commands.
type Stop struct {
	After    int
	Digest   uint64
	Snapshot []byte
}

// PackCases compresses cases together, since most of each is the same calendars.
func PackCases(cases []Case) ([]byte, error) {
	var packed bytes.Buffer
	w, err := zstd.NewWriter(&packed, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	if err != nil {
		return nil, err
	}
	err = errors.Join(gob.NewEncoder(w).Encode(cases), w.Close())
	return packed.Bytes(), err
}

// UnpackCases reads what PackCases wrote.
func UnpackCases(packed []byte) (cases []Case, err error) {
	r, err := zstd.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	err = gob.NewDecoder(r).Decode(&cases)
	return cases, err
}
