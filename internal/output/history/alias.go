package history

import (
	"reflect"
	"slices"

	"github.com/tenor/tenor/message"
)

// alias is a firm's own name for an order, which is all that a match gives. The firm may use it
// again once the order has ended.
type alias struct {
	firm message.Participant
	id   message.ID
}

// aliasIn returns both names of an order, if the event gives both.
func aliasIn(event message.Event) (name alias, number message.OrderNumber, ok bool) {
	switch e := event.(type) {
	case *message.Accepted:
		return alias{e.Participant, e.ID}, e.Order, true
	case *message.Amended:
		return alias{e.Participant, e.ID}, e.Order, true
	case *message.OfferMade:
		return alias{e.Participant, e.ID}, e.Order, true
	case *message.OfferEnded:
		return alias{e.Participant, e.ID}, e.Order, e.ID != 0
	}
	return alias{}, 0, false
}

// origins finds the orders behind each match. Most matches name theirs. The second leg of a spread
// has those of the first, and a broker's trade has the offer that was accepted just before it.
type origins struct {
	firstLeg []alias
	accepted alias
}

// follow takes every event in turn, and returns a match's orders.
func (o *origins) follow(s Step) (sources []alias) {
	switch e := s.Event.(type) {
	case *message.OfferEnded:
		if e.ID != 0 && e.Reason == message.EndAccepted {
			o.accepted = alias{e.Participant, e.ID}
		}
	case *message.Match:
		sources = slices.DeleteFunc([]alias{{e.Buyer, e.BidID}, {e.Seller, e.OfferID}}, func(a alias) bool { return a.id == 0 })
		switch {
		case e.Via == message.ViaBroker:
			return []alias{o.accepted}
		case e.Package == e.Trade:
			o.firstLeg = sources
		case e.Package != 0:
			return o.firstLeg
		}
	}
	return sources
}

// mentions finds a number in events by its type, so that a new kind of event joins stories by
// itself. It remembers where each kind has such fields.
type mentions[N ~uint64] map[reflect.Type][][]int

func (m mentions[N]) has(event message.Event, number N) bool {
	value := reflect.ValueOf(event).Elem()
	paths, known := m[value.Type()]
	if !known {
		for _, field := range reflect.VisibleFields(value.Type()) {
			if field.Type == reflect.TypeFor[N]() {
				paths = append(paths, field.Index)
			}
		}
		m[value.Type()] = paths
	}
	return slices.ContainsFunc(paths, func(path []int) bool { return N(value.FieldByIndex(path).Uint()) == number })
}
