package backup

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/tenor/tenor/journal"
)

// tailGrace is how long a copying tool that has listed a tail can count on finding it.
const tailGrace = time.Minute

// tail is the one file of a following backup that grows: a head that says where it starts, and then
// small segments. It is only appended to, so a copy made at any moment is a sound beginning of it.
//
// Closing it writes all its entries again as one segment. So the count of files stays low, and the
// first release, which passes over tails, reads all that is closed.
type tail struct {
	file    *os.File
	entries *segment
	begun   time.Time // when it took its first entry
}

func tailName(firstIndex uint64) string { return fmt.Sprintf("%012d.open", firstIndex) }

func parseTailName(name string) (firstIndex uint64, ok bool) {
	_, err := fmt.Sscanf(name, "%d.open", &firstIndex)
	return firstIndex, err == nil && tailName(firstIndex) == name
}

// startTail also records the shelf's end, as HEAD does, but in a file that nothing replaces.
func (s *shelf) startTail() (*tail, error) {
	at, first := extent{s.end, s.end}, s.end.Index+1
	if err := publish(s.dir, tailName(first), file{kind: headKind, summary: at.encode()}); err != nil {
		return nil, err
	}
	if !slices.Contains(s.tails, first) {
		s.tails = append(s.tails, first)
	}
	for len(s.tails) > 1 {
		next, err := os.Stat(s.path(tailName(s.tails[1])))
		if err == nil && time.Since(next.ModTime()) < tailGrace {
			break
		}
		if err := s.dropTails(1); err != nil {
			return nil, err
		}
	}
	f, err := os.OpenFile(s.path(tailName(first)), os.O_WRONLY|os.O_APPEND, 0)
	return &tail{file: f, entries: &segment{extent: at}}, err
}

// dropTails deletes the oldest tails, whose entries are in segments.
func (s *shelf) dropTails(count int) error {
	for ; count > 0; count, s.tails = count-1, s.tails[1:] {
		if err := os.Remove(s.path(tailName(s.tails[0]))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (t *tail) isEmpty() bool { return t.entries.end == t.entries.base }

// add makes durable a piece that starts at the tail's end.
func (t *tail) add(piece *segment) error {
	if err := errors.Join(piece.encode().writeTo(t.file), t.file.Sync()); err != nil {
		return err
	}
	if t.isEmpty() {
		t.begun = time.Now()
	}
	all := t.entries
	all.end, all.body, all.checkpoints = piece.end, append(all.body, piece.body...), append(all.checkpoints, piece.checkpoints...)
	return nil
}

// passTails takes in what the tails hold beyond the segments, as one segment that has no file.
func (s *shelf) passTails() {
	var from int
	for i, first := range s.tails {
		if first <= s.end.Index+1 {
			from = i
		}
	}
	loose := &segment{extent: extent{s.end, s.end}}
	for _, first := range s.tails[from:] {
		path := s.path(tailName(first))
		if first > loose.end.Index+1 {
			s.doubt = blame(loose.end.Last+1, path, errors.New("no segment holds the commands before it"))
			break
		}
		if err := loose.readTail(path); err != nil {
			s.doubt = blame(loose.end.Last+1, path, err)
			s.torn = isDamage(s.doubt) && !errors.Is(err, errUnchained) && first == slices.Max(s.tails)
			break
		}
	}
	if loose.end != loose.base {
		s.loose, s.end, s.spans = loose, loose.end, append(s.spans, loose.span())
	}
}

// readTail adds the entries of a tail that come after the segment's end.
func (s *segment) readTail(path string) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) { // it has been closed since the listing
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	in := bufio.NewReader(f)
	head, err := nextFile(in, headKind, extentBytes)
	if err != nil {
		return err
	}
	at, err := decodeExtent(head.summary)
	if err != nil {
		return err
	}
	if at.end.Index == s.end.Index && at.end != s.end {
		return errUnchained
	}
	for {
		next, err := nextFile(in, segmentKind, 2*journal.MaxBatchBytes)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) { // the rest was not written yet
			return nil
		} else if err != nil {
			return err
		}
		piece, err := decodeSegment(next, whole)
		if err == nil {
			err = s.join(piece)
		}
		if err != nil {
			return err
		}
	}
}

// join adds what a decoded piece has beyond the segment's end.
func (s *segment) join(piece *segment) error {
	had := s.end
	if piece.end.Index < had.Index {
		return nil
	}
	points := append([]journal.Point{piece.base}, piece.points...)
	from := slices.Index(points, had)
	if from < 0 {
		return errUnchained
	}
	for _, b := range piece.entries[from:] {
		s.addBody(b)
	}
	s.end, s.entries, s.points = piece.end, append(s.entries, piece.entries[from:]...), append(s.points, piece.points[from:]...)
	for _, c := range piece.checkpoints {
		if c.Seq > had.Last {
			s.checkpoints = append(s.checkpoints, c)
		}
	}
	return nil
}

// closeLoose gives a file to what a stopped follower left in its tail.
func (s *shelf) closeLoose() error {
	if s.loose == nil {
		return nil
	}
	seg := s.loose
	s.loose, s.spans = nil, s.spans[:len(s.spans)-1]
	return s.shelve(seg)
}
