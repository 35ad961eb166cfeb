package query

import (
	"errors"
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// Query narrows a list, and picks a page of it. A list ignores the fields that it has no use for.
type Query struct {
	Participant message.Participant
	Link        message.Label // of the user
	Market      message.Market
	ISIN        message.ISIN
	Basket      message.Basket
	Trade       message.TradeNumber
	Levels      int
	After       uint64 // the Next of the page before
	Limit       int    // at least 1
}

// Page is part of a list. Next is zero at the list's end.
type Page[Item any] struct {
	Items []Item
	Next  uint64

	last uint64
}

// add reports whether there was room. Keys are above zero, and come in the list's order.
func (p *Page[Item]) add(q *Query, key uint64, item func() Item) bool {
	if len(p.Items) == q.Limit {
		p.Next = p.last
		return false
	}
	p.Items, p.last = append(p.Items, item()), key
	return true
}

// pageOf pages a list whose entries keep their places.
func pageOf[Entry, Item any](q *Query, all []Entry, chosen func(Entry) bool, item func(Entry) Item) (p Page[Item]) {
	for at := q.After; at < uint64(len(all)); at++ {
		if chosen(all[at]) && !p.add(q, at+1, func() Item { return item(all[at]) }) {
			break
		}
	}
	return p
}

// Reader answers one user's query between two commands.
type Reader struct {
	v      *View
	user   *members.User
	query  *Query
	firm   *members.Firm     // nil unless the query names one
	market *reference.Market // likewise
}

// These are a Reader's refusals. A firm's users get one answer for a stranger and for no firm at all.
var (
	ErrNoUser      = errors.New("the user has been removed")
	ErrNotEntitled = errors.New("the participant is unknown or not the user's, or is not in the market")
	ErrNoMarket    = errors.New("there is no such market")
)

// Read returns a Reader, which is good until the next command.
func (v *View) Read(name message.User, q Query) (Reader, error) {
	r := Reader{v, v.members.UserNamed(name), &q, v.members.FirmNamed(q.Participant), v.ref.MarketNamed(q.Market)}
	switch {
	case r.user == nil:
		return r, ErrNoUser
	case q.Participant != "" && (r.firm == nil || !r.user.ActsFor(r.firm, members.ToRead)):
		return r, ErrNotEntitled
	case q.Market != "" && r.market == nil:
		return r, ErrNoMarket
	}
	return r, nil
}

// covers reports whether a firm's affairs are asked for, and are the user's to see.
func (r Reader) covers(id kernel.FirmID) bool {
	return id != 0 && (r.firm == nil || r.firm.ID == id) && r.user.ActsFor(r.v.members.Firm(id), members.ToRead)
}

func (r Reader) coveredFirms() []*members.Firm {
	return slices.DeleteFunc(slices.Clone(r.v.members.Firms), func(f *members.Firm) bool { return !r.covers(f.ID) })
}

func (r Reader) inMarket(id reference.MarketID) bool { return r.market == nil || r.market.ID == id }

func (r Reader) listedIn(set reference.MarketSet) bool { return r.market == nil || set.Has(r.market) }
