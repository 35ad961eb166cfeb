package backup

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/tenor/tenor/journal"
)

// stitcher makes one history, entry by entry, from a damaged journal's remains and a source.
//
// The source comes first, since its entries are held to a whole chain and a remnant only to its own
// checksum. Whether the result is the damaged journal's history is judged afterwards, by the mark.
type stitcher struct {
	remains *journal.Remains
	source  Source // may be nil

	at, before journal.Point // after the last entry, and before it
	borrowed   int           // commands that only the source had
	// conflict is the first command at which the history contradicts what the damaged journal holds.
	conflict journal.Seq
	// disowned says that what follows the last entry does not record it, so it cannot be trusted.
	disowned bool
	// resumes is the first sound command beyond the history, and furthest the last known of anywhere.
	resumes, furthest journal.Seq
	unreadable        error // why the source could not give the entry wanted

	remnants cursor[journal.Remnant]
	offered  cursor[journal.Batch]
}

// cursor is an iterator that can be looked into. The zero cursor is at its end.
type cursor[T any] struct {
	item T
	ok   bool
	pull func() (T, error, bool)
	stop func()
}

func (c *cursor[T]) start(items iter.Seq2[T, error]) {
	c.close()
	c.pull, c.stop = iter.Pull2(items)
}

func (c *cursor[T]) advance() (err error) {
	if c.pull != nil {
		c.item, err, c.ok = c.pull()
	}
	if err != nil || !c.ok {
		c.close()
	}
	return err
}

func (c *cursor[T]) close() {
	if c.stop != nil {
		c.stop()
	}
	*c = cursor[T]{}
}

// entries yields the history after base, as far as it goes but not beyond the entry numbered limit.
func (s *stitcher) entries(ctx context.Context, base journal.Point, limit uint64) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		defer s.remnants.close()
		defer s.offered.close()
		s.at, s.before = base, base
		s.remnants.start(s.remains.Entries())
		err := s.remnants.advance()
		for found := true; err == nil && found && s.at.Index < limit; err = cmp.Or(err, ctx.Err()) {
			var b journal.Batch
			if b, found, err = s.step(); found && !yield(b, nil) {
				return
			}
		}
		for err == nil && s.remnants.ok && !s.remains.Replica() { // a replica's may be entries that it replaced
			s.noteLeftOver(s.remnants.item)
			err = s.remnants.advance()
		}
		if err != nil {
			yield(journal.Batch{}, err)
		}
	}
}

func (s *stitcher) step() (b journal.Batch, found bool, err error) {
	index := s.at.Index + 1
	rivals, err := s.remnantsAt(index)
	if err != nil {
		return b, false, err
	}
	fitting := slices.DeleteFunc(slices.Clone(rivals), func(r journal.Remnant) bool { return r.Previous != s.at.Hash || r.First != s.at.Last+1 })
	if b, found, err = s.fromSource(index, len(fitting) == 0); err != nil {
		return b, false, err
	}
	final := !s.remains.Replica() || index <= s.remains.Committed().Index
	switch {
	case found && !slices.ContainsFunc(fitting, func(r journal.Remnant) bool { return same(r.Batch, b) }):
		if s.borrowed += b.Count; len(rivals) > 0 && final {
			s.conflict = cmp.Or(s.conflict, b.First)
		}
	case !found && len(fitting) > 0:
		b = fitting[0].Batch
	case !found:
		if s.disowned = len(rivals) > 0 && !s.remains.Replica(); s.disowned {
			s.noteLeftOver(rivals[0])
		}
		return b, false, nil
	}
	s.before, s.at = s.at, journal.Chain(s.at, b)
	return b, true, nil
}

func same(a, b journal.Batch) bool {
	return a.Term == b.Term && a.Count == b.Count && bytes.Equal(a.Data, b.Data)
}

func (s *stitcher) remnantsAt(index uint64) (rivals []journal.Remnant, err error) {
	for ; err == nil && s.remnants.ok && s.remnants.item.Index <= index; err = s.remnants.advance() {
		if s.remnants.item.Index == index {
			rivals = append(rivals, s.remnants.item)
		}
	}
	return rivals, err
}

func (s *stitcher) noteLeftOver(r journal.Remnant) {
	s.resumes, s.furthest = cmp.Or(s.resumes, r.First), max(s.furthest, lastOf(r.Batch))
}

// fromSource returns the source's next entry. A source that was found damaged is tried again only when needed.
func (s *stitcher) fromSource(index uint64, needed bool) (_ journal.Batch, found bool, err error) {
	if s.source == nil || index <= s.source.Base().Index || index > s.source.Committed().Index || s.unreadable != nil && !needed {
		return journal.Batch{}, false, nil
	}
	if !s.offered.ok {
		s.offered.start(s.source.Entries(index, s.source.Committed().Index))
	}
	if err = s.offered.advance(); isDamage(err) {
		s.unreadable = err
		return journal.Batch{}, false, nil
	}
	b := s.offered.item
	if s.unreadable = nil; s.offered.ok && b.First != s.at.Last+1 {
		return b, false, errAnotherHistory(s.at.Last + 1)
	}
	return b, s.offered.ok, err
}
