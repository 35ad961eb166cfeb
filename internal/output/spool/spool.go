// Package spool keeps any number of records in little memory, and gives them back in order of rank.
package spool

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"slices"
)

const (
	heldBytes   = 4 << 20
	headerBytes = 4 + 4
)

// Spool holds its latest records in memory, and the rest in sorted runs in a temporary file
// that has no name. Whatever the file cannot take stays in memory. The zero Spool is empty.
type Spool struct {
	held, spare []byte
	starts      []int // of each entry in held

	file     *os.File
	runs     []run
	lastRank []byte // in the file
	noRoom   bool

	limit int // for tests, in place of heldBytes
}

// run is a stretch of the file whose entries are in order.
type run struct{ from, to int64 }

// entry starts with the sizes of a rank and a record, and then those two. More may follow.
type entry []byte

func (e entry) rankEnd() int   { return headerBytes + int(binary.LittleEndian.Uint32(e)) }
func (e entry) size() int      { return e.rankEnd() + int(binary.LittleEndian.Uint32(e[4:])) }
func (e entry) rank() []byte   { return e[headerBytes:e.rankEnd()] }
func (e entry) record() []byte { return e[e.rankEnd():e.size()] }

// Add copies a record. Ranks compare as bytes, and records of one rank keep their order.
func (s *Spool) Add(rank, record []byte) {
	if len(s.held) >= cmp.Or(s.limit, heldBytes) && !s.noRoom {
		s.noRoom = s.spill() != nil
	}
	s.starts = append(s.starts, len(s.held))
	s.held = binary.LittleEndian.AppendUint32(s.held, uint32(len(rank)))
	s.held = binary.LittleEndian.AppendUint32(s.held, uint32(len(record)))
	s.held = append(append(s.held, rank...), record...)
}

func (s *Spool) heldAt(start int) entry { return s.held[start:] }

func (s *Spool) sortHeld() {
	byRank := func(a, b int) int { return cmp.Or(bytes.Compare(s.heldAt(a).rank(), s.heldAt(b).rank()), a-b) }
	if slices.IsSortedFunc(s.starts, byRank) {
		return
	}
	slices.SortFunc(s.starts, byRank)
	sorted := slices.Grow(s.spare[:0], len(s.held))
	for i, start := range s.starts {
		e := s.heldAt(start)
		s.starts[i] = len(sorted)
		sorted = append(sorted, e[:e.size()]...)
	}
	s.held, s.spare = sorted, s.held
}

// spill moves what is held to the file. If it fails, nothing has moved.
func (s *Spool) spill() (err error) {
	if s.file == nil {
		if s.file, err = namelessFile(); err != nil {
			return err
		}
	}
	var end int64
	if len(s.runs) != 0 {
		end = s.runs[len(s.runs)-1].to
	}
	s.sortHeld()
	if _, err := s.file.WriteAt(s.held, end); err != nil {
		return err
	}
	if len(s.runs) == 0 || bytes.Compare(s.heldAt(0).rank(), s.lastRank) < 0 {
		s.runs = append(s.runs, run{from: end})
	}
	s.runs[len(s.runs)-1].to = end + int64(len(s.held))
	s.lastRank = append(s.lastRank[:0], s.heldAt(s.starts[len(s.starts)-1]).rank()...)
	s.held, s.starts = s.held[:0], s.starts[:0]
	return nil
}

// namelessFile leaves nothing behind, however the process ends.
func namelessFile() (*os.File, error) {
	f, err := os.CreateTemp("", "tenor-spool-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close(), os.Remove(f.Name()))
	}
	return f, nil
}

// Close gives back the file's space.
func (s *Spool) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
