package refdata

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
)

// venueSkips says why the venue skips an item of a kind.
var venueSkips = map[Kind]string{
	Prices:   "the venue does not list it",
	Holidays: "the day has already begun",
}

// Report returns what the events of the batch's Command say, in lines for people.
// If the venue refused it, the error names the rows.
func (b *Batch) Report(events []message.Event) (string, error) {
	sources := b.sources()
	var faults []error
	for _, event := range events {
		switch e := event.(type) {
		case *message.Imported:
			return b.summary(sources, e), nil
		case *message.Rejected:
			cause := errors.New(string(e.Explained().Message))
			if e.Item == 0 {
				return "", errors.Join(table.JoinFaults(faults), cause)
			}
			faults = append(faults, fmt.Errorf("%s: %w", sources[e.Item-1].place, cause))
		}
	}
	return "", errors.New("the venue's answer does not say what became of the import: run it again, which changes nothing twice")
}

func (b *Batch) summary(sources []source, answer *message.Imported) string {
	applied, unchanged, skipped := map[Kind]int{}, map[Kind]int{}, map[Kind]int{}
	for _, s := range sources {
		applied[s.kind]++
	}
	for _, item := range answer.Unchanged {
		applied[sources[item-1].kind]--
		unchanged[sources[item-1].kind]++
	}
	skips := slices.Clone(b.skipped)
	for _, item := range answer.Skipped {
		s := sources[item-1]
		applied[s.kind]--
		skips = append(skips, skip{s, venueSkips[s.kind]})
	}
	var text strings.Builder
	for _, s := range skips {
		skipped[s.kind]++
		fmt.Fprintf(&text, "skipped %s: %s: %s\n", s.place, s.subject, s.reason)
	}
	for _, note := range b.notes {
		fmt.Fprintf(&text, "note %s\n", note)
	}
	verb, ending := "imported", ""
	if answer.DryRun {
		verb, ending = "to import", "dry run: nothing was changed\n"
	}
	for _, kind := range Kinds() {
		if applied[kind]+unchanged[kind]+skipped[kind] > 0 {
			fmt.Fprintf(&text, "%s: %d %s, %d unchanged, %d skipped\n", kind, applied[kind], verb, unchanged[kind], skipped[kind])
		}
	}
	return text.String() + ending
}
