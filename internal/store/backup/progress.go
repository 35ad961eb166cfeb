package backup

import (
	"iter"

	"github.com/tenor/tenor/journal"
)

// Progress is told how far each pass over a history has come. It may be nil.
type Progress func(at, last journal.Seq)

// Watched returns s, telling reached how far each reading of it has come.
func Watched(s Source, reached Progress) Source {
	if reached == nil {
		return s
	}
	return watched{s, reached}
}

type watched struct {
	Source
	reached Progress
}

func (w watched) Batches(from journal.Seq) iter.Seq2[journal.Batch, error] {
	return w.watch(w.Source.Batches(from))
}

func (w watched) Entries(from, to uint64) iter.Seq2[journal.Batch, error] {
	return w.watch(w.Source.Entries(from, to))
}

func (w watched) watch(batches iter.Seq2[journal.Batch, error]) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		for b, err := range batches {
			if !yield(b, err) || err != nil {
				return
			}
			w.reached(lastOf(b), w.Last())
		}
	}
}
