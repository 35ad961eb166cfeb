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
	s.addBody(b)
	s.end = journal.Chain(s.end, b)
}

func (s *segment) addBody(b journal.Batch) {
	s.body = be.AppendUint32(be.AppendUint32(be.AppendUint64(s.body, b.Term), uint32(b.Count)), uint32(len(b.Data)))
	s.body = append(s.body, b.Data...)
}

// complete holds the entries that have been added to the source's hash chain, and takes their
// checkpoints. It passes over damaged ones: the commands matter more, and replay rebuilds checkpoints.
func (s *segment) complete(src origin) (skipped, _ error) {
	recorded, err := src.PointAt(s.end.Index)
	if err != nil {
		return nil, err
	}
	if recorded != s.end {
		return nil, &journal.DamageError{Seq: s.base.Last + 1, Err: fmt.Errorf("the hash chain breaks between here and command %d", s.end.Last)}
	}
	if s.checkpoints, err = checkpointsIn(src, s.base.Last, s.end.Last); isDamage(err) {
		return err, nil
	}
	return nil, err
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
		b, after, err := nextEntry(rest, at)
		if err != nil || journal.Seq(b.Count) > s.end.Last-at.Last {
			return errMalformed
		}
		at, rest = journal.Chain(at, b), after
		s.entries, s.points = append(s.entries, b), append(s.points, at)
	}
	if at != s.end {
		return errors.New("its entries do not lead to the hash that it ends with")
	}
	return nil
}

// nextEntry decodes the entry that starts a body, given the end of the one before.
func nextEntry(body []byte, before journal.Point) (_ journal.Batch, rest []byte, _ error) {
	if len(body) < entryHeaderBytes {
		return journal.Batch{}, nil, errMalformed
	}
	term, count, size := be.Uint64(body), be.Uint32(body[8:]), uint64(be.Uint32(body[12:]))
	if rest = body[entryHeaderBytes:]; size > uint64(len(rest)) || count > math.MaxInt32 {
		return journal.Batch{}, nil, errMalformed
	}
	return journal.Batch{Term: term, Index: before.Index + 1, First: before.Last + 1, Count: int(count), Data: rest[:size:size]}, rest[size:], nil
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
