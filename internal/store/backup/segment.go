package backup

import (
	"errors"
	"fmt"
	"math"

	"github.com/tenor/tenor/journal"
)

const (
	entryHeaderBytes = 8 + 4 + 4
	checkpointBytes  = 8 + 8
)

// segment is a run of entries with their checkpoints, small enough to be held in memory and
// checked whole before any of it is used.
//
// It stores only the points at its two ends. The journal's hash chain leads from one to the other,
// and the next segment starts at this one's end.
type segment struct {
	extent
	checkpoints []journal.Checkpoint
	body        []byte
	// Decoding a whole file fills these in. Each entry has the point that it leads to.
	entries []journal.Batch
	points  []journal.Point
}

func (s *segment) add(b journal.Batch) {
	s.body = be.AppendUint32(be.AppendUint32(be.AppendUint64(s.body, b.Term), uint32(b.Count)), uint32(len(b.Data)))
	s.body, s.end = append(s.body, b.Data...), journal.Chain(s.end, b)
}

func (s *segment) encode() file {
	summary := s.extent.encode()
	for _, c := range s.checkpoints {
		summary = be.AppendUint64(be.AppendUint64(summary, uint64(c.Seq)), c.Digest)
	}
	return file{segmentKind, summary, s.body}
}

func decodeSegment(f file, d depth) (*segment, error) {
	e, err := decodeExtent(f.summary)
	if err != nil || len(f.summary[extentBytes:])%checkpointBytes != 0 || e.end.Index == e.base.Index {
		return nil, errMalformed
	}
	s, after := &segment{extent: e, body: f.body}, e.base.Last
	for rest := f.summary[extentBytes:]; len(rest) > 0; rest = rest[checkpointBytes:] {
		c := journal.Checkpoint{Seq: journal.Seq(be.Uint64(rest)), Digest: be.Uint64(rest[8:])}
		if c.Seq <= after || c.Seq > e.end.Last {
			return nil, errMalformed
		}
		s.checkpoints, after = append(s.checkpoints, c), c.Seq
	}
	if d == whole {
		err = s.decodeEntries()
	}
	return s, err
}

func (s *segment) decodeEntries() error {
	at := s.base
	for rest := s.body; len(rest) > 0; {
		if len(rest) < entryHeaderBytes {
			return errMalformed
		}
		term, count, size := be.Uint64(rest), be.Uint32(rest[8:]), uint64(be.Uint32(rest[12:]))
		if rest = rest[entryHeaderBytes:]; size > uint64(len(rest)) || count > math.MaxInt32 || journal.Seq(count) > s.end.Last-at.Last {
			return errMalformed
		}
		b := journal.Batch{Term: term, Index: at.Index + 1, First: at.Last + 1, Count: int(count), Data: rest[:size:size]}
		at, rest = journal.Chain(at, b), rest[size:]
		s.entries, s.points = append(s.entries, b), append(s.points, at)
	}
	if at != s.end {
		return errors.New("its entries do not lead to the hash that it ends with")
	}
	return nil
}

// span is what a segment's name says of it. Its ends are included.
type span struct {
	firstIndex, lastIndex uint64
	first, last           journal.Seq
}

const segmentNameFormat = "%012d-%012d_%012d-%012d.segment"

func (e extent) span() span { return span{e.base.Index + 1, e.end.Index, e.base.Last + 1, e.end.Last} }

func (s span) name() string {
	return fmt.Sprintf(segmentNameFormat, s.first, s.last, s.firstIndex, s.lastIndex)
}

func parseSpan(name string) (s span, ok bool) {
	_, err := fmt.Sscanf(name, "%d-%d_%d-%d.segment", &s.first, &s.last, &s.firstIndex, &s.lastIndex)
	return s, err == nil && s.name() == name
}
