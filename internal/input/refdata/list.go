package refdata

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// source is the row that gave an item. Its subject tells the item from others of its kind.
type source struct {
	kind           Kind
	place, subject string
	asOf           unit.Date // a price's, if its row says
	item           any       // points to it, once the list is complete
}

func (s source) skip(reason string) Skip { return Skip{s.kind, s.place, s.subject, reason} }

type entry[Item any] struct {
	source
	item Item
}

// list holds the items of one kind, each subject once.
type list[Item any] struct {
	entries   []*entry[Item]
	bySubject map[string]*entry[Item]
}

// add keeps a good row's item, which stands for command. A repeat is skipped, and
// a row that contradicts an earlier one fails.
func (l *list[Item]) add(b *Batch, row *table.Row, subject string, item Item, command message.Command) {
	if !passes(row, command) {
		return
	}
	switch earlier := l.bySubject[subject]; {
	case earlier == nil:
		l.keep(b.sourceOf(row, subject), item)
	case reflect.DeepEqual(earlier.item, item):
		b.skip(row, subject, "it repeats "+earlier.place)
	default:
		row.Fail(subject, fmt.Errorf("%s gives it other values", earlier.place))
	}
}

// passes fails a row whose command no venue would take.
func passes(row *table.Row, command message.Command) bool {
	row.Fail(command.Type(), command.Check())
	return row.Err() == nil
}

func (l *list[Item]) keep(from source, item Item) {
	if l.bySubject == nil {
		l.bySubject = map[string]*entry[Item]{}
	}
	e := &entry[Item]{from, item}
	l.entries, l.bySubject[from.subject] = append(l.entries, e), e
}

func (l *list[Item]) sort(rank func(*Item) int) {
	slices.SortStableFunc(l.entries, func(a, b *entry[Item]) int { return cmp.Compare(rank(&a.item), rank(&b.item)) })
}

func (l *list[Item]) items() (items []Item) {
	for _, e := range l.entries {
		items = append(items, e.item)
	}
	return items
}

func (l *list[Item]) sources() (sources []source) {
	for _, e := range l.entries {
		e.source.item = &e.item
		sources = append(sources, e.source)
	}
	return sources
}
