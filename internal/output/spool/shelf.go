package spool

import (
	"cmp"
	"fmt"
	"os"
)

const shelfHeldBytes = 256 << 10

// Shelf keeps records that may be wanted again one at a time. Like a Spool, it has all but the
// latest in a temporary file, or in memory if the file cannot take them. The zero Shelf is empty.
type Shelf struct {
	file   *os.File
	filed  int64 // bytes, which held follows
	held   []byte
	noRoom bool

	limit int // for tests, in place of shelfHeldBytes
}

// Place is where a record lies on its Shelf.
type Place struct{ from, to int64 }

// Put copies a record.
func (s *Shelf) Put(record []byte) Place {
	if len(s.held) >= cmp.Or(s.limit, shelfHeldBytes) && !s.noRoom {
		s.noRoom = s.spill() != nil
	}
	from := s.filed + int64(len(s.held))
	s.held = append(s.held, record...)
	return Place{from, from + int64(len(record))}
}

// spill moves what is held to the file. If it fails, nothing has moved.
func (s *Shelf) spill() (err error) {
	if s.file == nil {
		if s.file, err = namelessFile(); err != nil {
			return err
		}
	}
	if _, err := s.file.WriteAt(s.held, s.filed); err != nil {
		return err
	}
	s.filed += int64(len(s.held))
	s.held = s.held[:0]
	return nil
}

// Get returns a copy of a record.
func (s *Shelf) Get(at Place) ([]byte, error) {
	record := make([]byte, at.to-at.from)
	if at.from >= s.filed {
		copy(record, s.held[at.from-s.filed:])
	} else if _, err := s.file.ReadAt(record, at.from); err != nil {
		return nil, fmt.Errorf("reading a temporary file: %w", err)
	}
	return record, nil
}

// Close gives back the file's space.
func (s *Shelf) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}
