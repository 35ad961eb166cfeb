package report

import (
	"slices"

	"github.com/tenor/tenor/unit"
)

// timeline is a value that changes from certain days on. Before the first it is zero.
type timeline[T comparable] []step[T]

type step[T comparable] struct {
	from  unit.Date
	value T
}

// set replaces everything from a day on.
func (t *timeline[T]) set(from unit.Date, value T) {
	*t = slices.DeleteFunc(*t, func(s step[T]) bool { return s.from >= from })
	if len(*t) == 0 || t.at(from) != value {
		*t = append(*t, step[T]{from, value})
	}
}

func (t *timeline[T]) at(date unit.Date) (value T) {
	for _, s := range *t {
		if s.from <= date {
			value = s.value
		}
	}
	return value
}

func (t *timeline[T]) latest() T { return t.at(unit.MaxDate) }
