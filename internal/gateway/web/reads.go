package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// moment is the last command that an answer takes in.
type moment struct {
	Seq  message.Seq `json:"seq"`
	Time unit.Time   `json:"time"`
}

// look runs read between two commands, for a user whose rights have not changed since it was admitted.
func (c *call) look(read func(query.Reader) error) (at moment, err error) {
	err = c.gateway.Look(c.ctx, c.user, c.account, func(v *venue.Venue, last message.Seq) error {
		at = moment{last, v.Now()}
		if now, _ := v.Account(c.user); now.SecretHash != c.account.SecretHash {
			return errUserChanged
		} else if now.Since != c.account.Since {
			return errRightsChanged
		}
		r, err := v.Read(c.user, c.query.Query)
		if err != nil {
			return err
		}
		return read(r)
	})
	c.accountOf(c.user).hasRead.Store(true)
	return at, err
}

// page is part of a list. Next is absent at the list's end.
type page struct {
	moment
	Items []json.RawMessage `json:"items"`
	Next  uint64            `json:"next,omitempty,string"`
}

func servePage[Item any](c *call, read func(*call, query.Reader) (query.Page[Item], error)) error {
	var found query.Page[Item]
	at, err := c.look(func(r query.Reader) (err error) {
		found, err = read(c, r)
		return err
	})
	if err != nil {
		return err
	}
	answer := page{at, make([]json.RawMessage, len(found.Items)), found.Next}
	for i := range found.Items {
		answer.Items[i] = jsonform.Append(nil, &found.Items[i])
	}
	return c.answer(answer)
}

func readDepth(_ *call, r query.Reader) (query.Page[message.Depth], error) { return r.Depth() }

func readTrades(c *call, r query.Reader) (query.Page[query.TradeState], error) {
	page, viewer := r.Trades(), view.Of(c.account, 0)
	for i := range page.Items {
		t := &page.Items[i]
		viewer.Redact(&t.Match, t.Audience)
		for leg := range t.Legs {
			viewer.Redact(&t.Legs[leg], t.Audience)
		}
	}
	return page, nil
}

func servePreview(c *call) error {
	command, err := c.command()
	if err != nil {
		return err
	}
	order, ok := command.(*message.Order)
	if !ok {
		return failure(http.StatusBadRequest, "only an order has a preview")
	}
	c.query.Participant, c.query.Market = order.Participant, order.Market
	var preview query.Preview
	if _, err = c.look(func(r query.Reader) (err error) {
		if preview, err = r.Preview(order); err != nil && !errors.Is(err, query.ErrNotEntitled) {
			return failure(http.StatusUnprocessableEntity, "%s", err)
		}
		return err
	}); err != nil {
		return err
	}
	return c.answer(json.RawMessage(jsonform.Append(nil, &preview)))
}

type identity struct {
	User         message.User          `json:"user"`
	Role         message.Role          `json:"role"`
	Participants []message.Participant `json:"participants"`
	moment
}

// now is the venue's last command, with the time on its clock.
func (c *call) now() (moment, error) {
	at, err := c.look(func(query.Reader) error { return nil })
	return moment{at.Seq, max(at.Time, c.node.Now())}, err
}

func serveIdentity(c *call) error {
	at, err := c.now()
	if err != nil {
		return err
	}
	me := identity{c.user, c.account.Role, []message.Participant{}, at}
	for _, f := range c.account.Firms {
		me.Participants = append(me.Participants, f.Name)
	}
	return c.answer(me)
}

type pastBooks struct {
	moment
	Books []json.RawMessage `json:"books"`
}

// servePastBooks replays a private copy of the venue, one request at a time.
func servePastBooks(c *call) error {
	release, err := c.awaitReplay(c.ctx, c.user)
	if err != nil {
		return err
	}
	defer release()
	q := &c.query
	var books history.Books
	err = c.withJournal(func() (err error) {
		if books, err = history.BooksAt(c.ctx, c.node.History(), q.at, message.Book{Market: q.Market, ISIN: q.ISIN, Basket: q.Basket}); err != nil {
			return cmp.Or[error](c.ctx.Err(), failure(http.StatusUnprocessableEntity, "%s", err))
		}
		return nil
	})
	var lines bytes.Buffer
	if err = cmp.Or(err, books.WriteJSON(&lines)); err != nil {
		return err
	}
	past := pastBooks{moment{books.Seq, books.Time}, []json.RawMessage{}}
	for line := range bytes.Lines(lines.Bytes()) {
		past.Books = append(past.Books, line)
	}
	return c.answer(past)
}
