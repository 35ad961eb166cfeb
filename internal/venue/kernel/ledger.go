package kernel

import "slices"

// Ledger holds the live things of one kind, by the venue's number for each. It is
// read in order, so that no event depends on the order of a map.
type Ledger[Number ~uint64, Entry any] map[Number]*Entry

// InOrder returns some entries, lowest number first.
func (l Ledger[Number, Entry]) InOrder(chosen func(*Entry) bool) []*Entry {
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

// All returns every entry, lowest number first.
func (l Ledger[Number, Entry]) All() []*Entry { return l.InOrder(func(*Entry) bool { return true }) }
