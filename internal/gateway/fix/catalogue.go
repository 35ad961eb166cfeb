package fix

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

const (
	catalogueLink    = "fix-securities"
	catalogueTimeout = time.Minute
	cataloguePoll    = 10 * time.Millisecond
	fragmentEntries  = 100
)

// catalogue is the venue's securities and baskets, in each of their markets.
//
// The native protocol tells of them only in events, which every user sees alike.
// So one catalogue serves all sessions, and whichever wants it reads the events
// since the last reading, on a second link. A reading that is cut short is resumed.
type catalogue struct {
	mutex    sync.Mutex
	position client.Position
	entries  []fields
}

func (c *catalogue) learn(event client.Event) {
	switch e := event.Event.(type) {
	case *message.SecurityAdded:
		for _, market := range e.Markets {
			c.entries = append(c.entries, fields{
				tagSymbol: symbolOf(&message.Book{Market: market, ISIN: e.ISIN}), tagSecurityID: string(e.ISIN), tagSecurityIDSource: "4",
				tagMaturityDate: dateText(e.MaturityDate), tagCouponRate: e.Coupon.String(), tagCurrency: string(e.Currency), tagMarketSegmentID: string(market),
			})
		}
	case *message.BasketAdded:
		for _, market := range e.Markets {
			c.entries = append(c.entries, fields{tagSymbol: symbolOf(&message.Book{Market: market, Basket: e.Basket}), tagMarketSegmentID: string(market)})
		}
	}
}

func (c *catalogue) read(ctx context.Context, config client.Config, through client.Position) ([]fields, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if comparePositions(c.position, through) >= 0 {
		return c.entries, nil
	}
	config.Link, config.From, config.OnEvent = catalogueLink, cmp.Or(c.position, client.Beginning()), c.learn
	reader, err := client.Dial(ctx, config)
	if err != nil {
		return nil, err
	}
	for err == nil && comparePositions(reader.Position(), through) < 0 {
		time.Sleep(cataloguePoll)
		err = cmp.Or(ctx.Err(), reader.Err())
	}
	err = cmp.Or(err, reader.Close())
	c.position = reader.Position()
	return c.entries, err
}

func (t *turn) listSecurities(f *form) message.Command {
	s, name, through := t.session, t.request.Name, t.session.progress.Position
	if s.listing.Swap(true) {
		f.refuse(message.ReasonLimit, "the last SecurityListRequest is still being answered")
		return nil
	}
	s.helpers.Go(func() {
		ctx, cancel := context.WithTimeout(s.life, catalogueTimeout)
		defer cancel()
		entries, err := s.gateway.catalogue.read(ctx, s.login(), through)
		if err != nil {
			s.log.Warn("cannot read the venue's securities", "cause", err)
		}
		s.take(pebble.NoSync, func(t *turn) {
			s.listing.Store(false)
			t.sendList(name, entries, err == nil)
		})
	})
	return nil
}

func (t *turn) sendList(name string, entries []fields, whole bool) {
	fragment := func(result, last string) body {
		return newBody(msgSecurityList, fields{tagSecurityReqID: name, tagSecurityResponseID: t.ownID(), tagSecurityRequestResult: result, tagLastFragment: last})
	}
	if !whole {
		t.send(fragment("4", "Y"))
		return
	}
	for ; len(entries) > fragmentEntries; entries = entries[fragmentEntries:] {
		t.send(fragment("0", "N").group(tagNoRelatedSym, entries[:fragmentEntries]...))
	}
	t.send(fragment("0", "Y").group(tagNoRelatedSym, entries...))
}
