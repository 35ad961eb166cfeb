package native

import (
	"maps"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

const (
	// These are what a command could take where no book is crowded.
	loadOfOrder      = window / 16384
	loadOfFillOrKill = window / 512
	loadOfOthers     = window / 64

	// These are for each order of a crowd.
	loadOfPassing  = 1
	loadOfMatching = 5
	loadOfShowing  = 32
)

// forecast says how much work a share's command could cause, before any has been measured.
// Only the venue can tell which book a name leads to, so it assumes the worst of the instrument's.
type forecast struct {
	firms query.FirmMask
	// entered is the crowded instruments in which the share has entered orders, which a Crowd may not show yet.
	entered map[instrument]bool

	// The rest follows from these crowds.
	crowds       *[]query.Crowd
	byInstrument map[instrument][]*query.Crowd
	amendment    node.Work
}

type instrument struct {
	isin   message.ISIN
	basket message.Basket
}

func instrumentOf(b *message.Book) instrument {
	if b.Basket != "" {
		return instrument{basket: b.Basket}
	}
	return instrument{isin: b.ISIN}
}

func newForecast(account query.Account) forecast {
	f := forecast{entered: map[instrument]bool{}, byInstrument: map[instrument][]*query.Crowd{}}
	for _, firm := range account.Firms {
		f.firms = f.firms.With(firm.ID)
	}
	return f
}

func (f *forecast) of(command message.Command, crowds *[]query.Crowd) node.Work {
	if crowds != f.crowds {
		f.learn(crowds)
	}
	switch c := command.(type) {
	case *message.Order:
		return f.ofOrder(c)
	case *message.Amend:
		return max(loadOfOrder, f.amendment)
	case *message.Cancel, *message.Quote, nil:
		return loadOfOrder
	case *message.GetDepth:
		load := loadOfOthers
		for _, crowd := range f.byInstrument[instrumentOf(&c.Book)] {
			load = max(load, loadOfShowing*node.Work(crowd.Orders))
		}
		return load
	}
	return loadOfOthers
}

func (f *forecast) ofOrder(c *message.Order) node.Work {
	load := loadOfOrder
	if c.Kind == message.FillOrKill {
		load = loadOfFillOrKill
	}
	if f.crowds == nil {
		return load
	}
	in := instrumentOf(&c.Book)
	crowds := f.byInstrument[in]
	for _, crowd := range crowds {
		// A store order only looks for one that it would go through.
		if crowd.Side != c.Side && !crowd.Ranking.IsBetter(book.Side(crowd.Side), c.Level(), crowd.Best) && (c.Kind != message.Store || c.Level() != crowd.Best) {
			load = max(load, loadOfMatching*node.Work(crowd.Orders))
		}
	}
	if len(crowds) != 0 && (c.Kind == message.Store || c.Kind == message.FillAndStore) && !f.entered[in] {
		f.entered[in] = true
		f.learn(f.crowds)
	}
	return load
}

func (f *forecast) learn(crowds *[]query.Crowd) {
	clear(f.byInstrument)
	if f.crowds, f.amendment = crowds, 0; crowds != nil {
		for i := range *crowds {
			crowd := &(*crowds)[i]
			in := instrumentOf(&crowd.Book)
			f.byInstrument[in] = append(f.byInstrument[in], crowd)
			if f.entered[in] || crowd.Firms&f.firms != 0 {
				f.amendment = max(f.amendment, loadOfPassing*node.Work(crowd.Orders))
			}
		}
	}
	maps.DeleteFunc(f.entered, func(in instrument, _ bool) bool { return f.byInstrument[in] == nil })
}
