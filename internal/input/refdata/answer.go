package refdata

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// venueSkips says why the venue skips an item of a kind.
var venueSkips = map[Kind]string{
	Prices:   "the venue does not list it",
	Holidays: "the day has already begun",
}

// Result is what an import changed, or in a dry run what it would.
type Result struct {
	DryRun  bool     `json:"dry_run"`
	Counts  []Count  `json:"counts"`
	Changes []Change `json:"changes"`
	Skipped []Skip   `json:"skipped"`
	Notes   []string `json:"notes"` // guesses, and values that look wrong
}

// Count says what became of the rows of one kind.
type Count struct {
	Kind      Kind `json:"kind"`
	Imported  int  `json:"imported"`
	Unchanged int  `json:"unchanged"`
	Skipped   int  `json:"skipped"`
}

// Change is an item that alters the venue.
type Change struct {
	Kind     Kind    `json:"kind"`
	Place    string  `json:"place"` // FILE:LINE
	Subject  string  `json:"subject"`
	Replaces bool    `json:"replaces"` // the venue had the subject, and Fields has only what differs
	Fields   []Field `json:"fields"`
}

// Field is a value before and after. Either is empty if there is none.
type Field struct {
	Name string `json:"name"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

// Skip is a row that was left out.
type Skip struct {
	Kind    Kind   `json:"kind"`
	Place   string `json:"place"`
	Subject string `json:"subject"`
	Reason  string `json:"reason"`
}

// Result reads the events that the batch's Command caused at a time. If the venue
// refused it, the error names the rows.
func (b *Batch) Result(events []message.Event, at unit.Time) (*Result, error) {
	sources, compared := b.sources(), map[message.ItemNumber]*message.ImportCompared{}
	var faults []error
	for _, event := range events {
		switch e := event.(type) {
		case *message.ImportCompared:
			compared[e.Item] = e
		case *message.Imported:
			return b.result(sources, e, compared, at.Date()), nil
		case *message.Rejected:
			cause := errors.New(string(e.Explained().Message))
			if e.Item == 0 {
				return nil, errors.Join(table.JoinFaults(faults), cause)
			}
			from := sources[e.Item-1]
			if from.kind == Securities && e.Reason == message.ReasonDuplicateID {
				cause = fmt.Errorf("%w unless it is given --correct", cause)
			}
			faults = append(faults, fmt.Errorf("%s: %w", from.place, cause))
		}
	}
	return nil, errors.New("the venue's answer does not say what became of the import: run it again, which changes nothing twice")
}

func (b *Batch) result(sources []source, answer *message.Imported, compared map[message.ItemNumber]*message.ImportCompared, today unit.Date) *Result {
	r := &Result{DryRun: answer.DryRun, Changes: []Change{}, Skipped: append([]Skip{}, b.skipped...), Notes: append([]string{}, b.notes...)}
	imported, unchanged, skipped := map[Kind]int{}, map[Kind]int{}, map[Kind]int{}
	doubts := doubts{today: today, dated: map[datedFile]bool{}}
	for i, s := range sources {
		item := message.ItemNumber(i + 1)
		if _, isSkipped := slices.BinarySearch(answer.Skipped, item); isSkipped {
			r.Skipped = append(r.Skipped, s.skip(venueSkips[s.kind]))
			continue
		}
		doubts.consider(s, compared[item])
		if _, isUnchanged := slices.BinarySearch(answer.Unchanged, item); isUnchanged {
			unchanged[s.kind]++
			continue
		}
		imported[s.kind]++
		r.Changes = append(r.Changes, changeOf(s, compared[item]))
	}
	for _, note := range b.passing {
		if today < note.until {
			r.Notes = append(r.Notes, note.text)
		}
	}
	r.Notes = append(r.Notes, doubts.notes...)
	if !b.isCompared && (r.DryRun && len(r.Changes) > 0 || imported[Prices] > 0) {
		r.Notes = append(r.Notes, "the venue gives no old values until upgrade_rules is sent, so nothing is compared with them")
	}
	for _, s := range r.Skipped {
		skipped[s.Kind]++
	}
	for _, kind := range Kinds() {
		if count := (Count{kind, imported[kind], unchanged[kind], skipped[kind]}); count != (Count{Kind: kind}) {
			r.Counts = append(r.Counts, count)
		}
	}
	return r
}
