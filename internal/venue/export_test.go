package venue

// Unlearn makes the next order or amendment go through the full checks.
func (v *Venue) Unlearn() {
	clear(v.books.byName)
	for _, b := range v.books.byTag {
		if b != nil {
			b.routine = routine{}
		}
	}
}
