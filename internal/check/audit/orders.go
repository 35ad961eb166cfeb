package audit

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

type orderKey struct {
	firm message.Participant
	id   message.ID
}

type order struct {
	*message.Accepted
	level unit.Level
	open  unit.Nominal
}

// crowd counts a firm's orders. Once it has had very many, the events may tell of their end late.
type crowd struct{ live, most int }

const mostToldAtOnce = 10_000

func (a *Audit) surelyRests(o *order) bool { return a.crowds[o.Participant].most <= mostToldAtOnce }

func (a *Audit) forget(key orderKey) {
	delete(a.orders, key)
	c := a.crowds[key.firm]
	if c.live--; c.live == 0 {
		delete(a.crowds, key.firm)
	}
}

func (a *Audit) enter(e *message.Accepted) error {
	key := orderKey{e.Participant, e.ID}
	if a.orders[key] != nil {
		return errors.New("the id is live twice")
	}
	a.orders[key], a.touched[e.Book] = &order{e, e.Level(), e.Quantity}, true
	c := cmp.Or(a.crowds[key.firm], &crowd{})
	a.crowds[key.firm], c.live, c.most = c, c.live+1, max(c.most, c.live+1)
	return nil
}

func (a *Audit) amend(e *message.Amended) error {
	o := a.orders[orderKey{e.Participant, e.ID}]
	if o == nil {
		return errors.New("the order is not live")
	}
	o.level, o.open, a.touched[o.Book] = e.Level(), e.Quantity, true
	return nil
}

func (a *Audit) cancel(e *message.Cancelled) error {
	key := orderKey{e.Participant, e.ID}
	if o := a.orders[key]; o == nil || o.open != e.Quantity {
		return fmt.Errorf("quantity is not conserved: the order is %+v", o)
	}
	a.forget(key)
	return nil
}

// fill takes a match from an order or a quote. The other kinds of match have none.
func (a *Audit) fill(firm message.Participant, id message.ID, e *message.Match) error {
	key := orderKey{firm, id}
	if id == 0 || e.Via > message.ViaOfferToAll {
		return nil
	}
	o := a.orders[key]
	if o == nil || o.open < e.Quantity {
		return fmt.Errorf("quantity is not conserved: the order is %+v", o)
	}
	level := e.Level()
	if e.SpreadLevel.Set {
		level = unit.Level(e.SpreadLevel.Value)
	}
	if through(o, level) {
		return fmt.Errorf("the trade is outside the order's limit of %s", o.level)
	}
	if o.open -= e.Quantity; o.open == 0 {
		a.forget(key)
	}
	return nil
}

// through reports whether a level is worse for an order than its limit.
func through(o *order, level unit.Level) bool {
	wantsHigh := o.Rate.Set == (o.Side == message.Bid)
	return wantsHigh && level < o.level || !wantsHigh && level > o.level
}

func (a *Audit) checkBooks() error {
	defer clear(a.touched)
	bids := map[message.Book][]*order{}
	for _, o := range a.orders {
		if a.touched[o.Book] && o.Side == message.Bid && o.Via == message.ViaOrderBook && a.markets[o.Market].Clearing != message.Bilateral && a.surelyRests(o) {
			bids[o.Book] = append(bids[o.Book], o)
		}
	}
	for _, offer := range a.orders {
		for _, bid := range bids[offer.Book] {
			if offer.Side == message.Offer && bid.level != offer.level && !through(bid, offer.level) && a.surelyRests(offer) {
				return fmt.Errorf("the command before left a cleared book crossed: orders %d and %d", bid.Order, offer.Order)
			}
		}
	}
	return nil
}

func (a *Audit) checkEmpty(e *message.MarketPhase) error {
	for _, o := range a.orders {
		if e.Phase == message.PhaseClosed && o.Market == e.Market && a.surelyRests(o) {
			return fmt.Errorf("order %d outlived the close", o.Order)
		}
	}
	return nil
}
