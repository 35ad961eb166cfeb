// Package paged has a list that never copies more than one page as it grows, so that
// no command waits for a million values to move.
package paged

const pageValues = 4096

// List is a list of values. The zero List is empty.
type List[T any] struct {
	pages [][]T // only the first grows, which keeps a short list small
	size  int
}

// Len returns how many values there are.
func (l *List[T]) Len() int { return l.size }

// At returns the value at a place below Len. It is valid until the next Push.
func (l *List[T]) At(place int) *T {
	return &l.pages[uint(place)/pageValues][uint(place)%pageValues]
}

// Push adds a value at the end.
func (l *List[T]) Push(value T) {
	page, place := l.size/pageValues, l.size%pageValues
	if page == len(l.pages) {
		l.pages = append(l.pages, make([]T, min(page, 1)*pageValues))
	}
	if place == len(l.pages[page]) {
		l.pages[page] = append(l.pages[page], value)
	}
	l.pages[page][place] = value
	l.size++
}

// Pop removes the last value, and returns it.
func (l *List[T]) Pop() T {
	l.size--
	return *l.At(l.size)
}

// Cut keeps the first values. The room of the rest is used again.
func (l *List[T]) Cut(size int) { l.size = size }
