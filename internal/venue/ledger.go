package venue

import (
	"slices"
)

// ledger holds the live things of one kind, by the venue's number for each.
type ledger[Number ~uint64, Entry any] map[Number]*Entry

// inOrder returns some entries, lowest number first.
func (l ledger[Number, Entry]) inOrder(chosen func(*Entry) bool) []*Entry {
	var numbers []Number
	for number, entry := range l { // sorted below
		if chosen(entry) {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	entries := make([]*Entry, len(numbers))
	for i, number := range numbers {
		entries[i] = l[number]
	}
	return entries
}

func (l ledger[Number, Entry]) all() []*Entry { return l.inOrder(func(*Entry) bool { return true }) }
