package backup

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/tenor/tenor/journal"
)

const headName = "HEAD"

// shelf is a directory of segments and snapshots: a backup or an archive. It is for one goroutine.
//
// A hash chain cannot show a lost end, so HEAD records both ends. It is the only file that is ever
// replaced, and is written after the segment that it counts: a segment beyond it is sound history.
// A follower leaves it behind, and records the end in a tail.
// Opening reads little else, and damage is reported by whatever reaches it, so all before can be had.
type shelf struct {
	dir string
	extent
	spans     []span
	snapshots []journal.Seq
	tails     []uint64 // the first index of each
	loose     *segment // the last span, if only a tail holds it
	// doubt says why end may not be the true end.
	doubt   error
	torn    bool // the doubt is only of the last tail, as a power cut can leave it
	cached  *segment
	skipped []error // checkpoints of a source that could not be copied
}

func isShelf(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, isSegment := parseSpan(name)
		return isSegment || name == headName
	})
}

func openShelf(dir string) (*shelf, error) {
	s := &shelf{dir: dir}
	f, headErr := readFile(s.path(headName), headKind, whole) // before listing, as a backup may be running
	if headErr == nil {
		s.extent, headErr = decodeExtent(f.summary)
	}
	if err := s.index(); err != nil {
		return nil, err
	}
	if headErr != nil {
		if s.doubt = blame(1, s.path(headName), headErr); !isDamage(s.doubt) || len(s.spans) == 0 {
			return nil, s.doubt
		}
		first, err := s.read(s.spans[0], summaryOnly)
		if err != nil {
			return nil, err
		}
		s.extent = first.extent
	}
	if s.passHead(); s.doubt == nil {
		s.passTails()
	}
	if headErr != nil {
		s.torn = false
		s.doubt = blame(s.end.Last+1, s.path(headName), fmt.Errorf("%w, so later commands may be lost", headErr))
	}
	return s, nil
}

func (s *shelf) index() error {
	names, err := list(s.dir)
	if err != nil {
		return err
	}
	s.spans, s.snapshots, s.tails = nil, nil, nil
	for _, name := range names {
		if sp, ok := parseSpan(name); ok {
			s.spans = append(s.spans, sp)
		} else if seq, ok := parseSnapshotName(name); ok {
			s.snapshots = append(s.snapshots, seq)
		} else if first, ok := parseTailName(name); ok {
			s.tails = append(s.tails, first)
		}
	}
	slices.Sort(s.tails)
	slices.Sort(s.snapshots)
	slices.SortFunc(s.spans, func(a, b span) int { return cmp.Compare(a.firstIndex, b.firstIndex) })
	for i := 1; i < len(s.spans); i++ {
		if before, sp := s.spans[i-1], s.spans[i]; sp.firstIndex <= before.lastIndex {
			return blame(sp.first, s.path(sp.name()), fmt.Errorf("it overlaps %s, so two backups are mixed here", before.name()))
		}
	}
	return nil
}

// passHead takes in the segments that an interrupted backup wrote after HEAD.
func (s *shelf) passHead() {
	for _, sp := range s.spans {
		if sp.lastIndex <= s.end.Index {
			continue
		}
		next, err := s.read(sp, summaryOnly)
		if err == nil && next.base != s.end {
			err = blame(s.end.Last+1, s.path(sp.name()), errUnchained)
		}
		if err != nil {
			s.doubt = err
			return
		}
		s.end = next.end
	}
}

var errUnchained = errors.New("it does not continue the history before it")

func (s *shelf) path(name string) string { return filepath.Join(s.dir, name) }

func (s *shelf) read(sp span, d depth) (*segment, error) {
	if s.loose != nil && s.loose.span() == sp {
		return s.loose, nil
	}
	path := s.path(sp.name())
	f, err := readFile(path, segmentKind, d)
	if err != nil {
		return nil, blame(sp.first, path, err)
	}
	seg, err := decodeSegment(f, d)
	if err == nil && seg.span() != sp {
		err = fmt.Errorf("the file holds %s", seg.span().name())
	}
	if err != nil {
		return nil, blame(sp.first, path, err)
	}
	return seg, nil
}

// holding returns the segment that holds an entry.
func (s *shelf) holding(index uint64) (*segment, error) {
	if c := s.cached; c != nil && c.base.Index < index && index <= c.end.Index {
		return c, nil
	}
	i, _ := slices.BinarySearchFunc(s.spans, index, func(sp span, index uint64) int { return cmp.Compare(sp.lastIndex, index) })
	if i == len(s.spans) || s.spans[i].firstIndex > index {
		return nil, s.gapBefore(i)
	}
	seg, err := s.read(s.spans[i], whole)
	if err != nil {
		return nil, err
	}
	if !s.fits(i, seg) {
		return nil, blame(s.spans[i].first, s.path(s.spans[i].name()), errUnchained)
	}
	s.cached = seg
	return seg, nil
}

// fits holds a segment to HEAD and to the segment before. If that one is lost, its own readers are told.
func (s *shelf) fits(i int, seg *segment) bool {
	switch {
	case seg.end.Index == s.end.Index && seg.end != s.end:
		return false
	case seg.base.Index <= s.base.Index:
		return seg.base == s.base
	case i == 0 || s.spans[i-1].lastIndex != seg.base.Index:
		return true
	}
	before, err := s.read(s.spans[i-1], summaryOnly)
	return err != nil || before.end == seg.base
}

func (s *shelf) gapBefore(i int) error {
	first, last := s.base.Last+1, s.end.Last
	if i > 0 {
		first = s.spans[i-1].last + 1
	}
	if i < len(s.spans) {
		last = s.spans[i].first - 1
	}
	return blame(first, s.dir, fmt.Errorf("no segment holds commands %d to %d", first, last))
}

// checkWhole finds what can be found without reading the segments.
func (s *shelf) checkWhole() error {
	next := s.base.Index + 1
	for i, sp := range s.spans {
		if sp.firstIndex != next {
			return s.gapBefore(i)
		}
		next = sp.lastIndex + 1
	}
	if next <= s.end.Index {
		return s.gapBefore(len(s.spans))
	}
	return s.doubt
}

func snapshotName(seq journal.Seq) string { return fmt.Sprintf("%012d.snapshot", seq) }

func parseSnapshotName(name string) (seq journal.Seq, ok bool) {
	_, err := fmt.Sscanf(name, "%d.snapshot", &seq)
	return seq, err == nil && snapshotName(seq) == name
}
