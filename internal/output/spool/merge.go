package spool

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"errors"
	"fmt"
	"io"
	"slices"
)

const minBufferBytes, maxBufferBytes = 4 << 10, 256 << 10

// Each visits the records in order, until visit fails. A record is valid only during its visit.
func (s *Spool) Each(visit func(record []byte) error) error {
	s.sortHeld()
	var sources []io.Reader
	for _, r := range s.runs {
		sources = append(sources, io.NewSectionReader(s.file, r.from, r.to-r.from))
	}
	sources = append(sources, bytes.NewReader(s.held))

	var open cursors
	bufferBytes := min(max(heldBytes/len(sources), minBufferBytes), maxBufferBytes)
	for place, source := range sources {
		c := &cursor{source: bufio.NewReaderSize(source, bufferBytes), place: place}
		if more, err := c.advance(); err != nil {
			return err
		} else if more {
			heap.Push(&open, c)
		}
	}
	for len(open) != 0 {
		if err := visit(open[0].entry.record()); err != nil {
			return err
		}
		switch more, err := open[0].advance(); {
		case err != nil:
			return err
		case more:
			heap.Fix(&open, 0)
		default:
			heap.Pop(&open)
		}
	}
	return nil
}

// cursor stands at one entry of a run.
type cursor struct {
	source *bufio.Reader
	place  int // among the runs, which are in the order that they were added
	entry  entry
}

func (c *cursor) advance() (more bool, err error) {
	header, err := c.source.Peek(headerBytes)
	if len(header) == 0 && errors.Is(err, io.EOF) {
		return false, nil
	}
	if err == nil {
		size := entry(header).size()
		c.entry = slices.Grow(c.entry[:0], size)[:size]
		_, err = io.ReadFull(c.source, c.entry)
	}
	if err != nil {
		return false, fmt.Errorf("reading a temporary file: %w", err)
	}
	return true, nil
}

// cursors is a heap, with the next entry of all on top.
type cursors []*cursor

func (h *cursors) Len() int      { return len(*h) }
func (h *cursors) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *cursors) Push(c any)    { *h = append(*h, c.(*cursor)) }

func (h *cursors) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return cmp.Or(bytes.Compare(a.entry.rank(), b.entry.rank()), a.place-b.place) < 0
}

func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
