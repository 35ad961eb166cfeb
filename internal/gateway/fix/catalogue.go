package fix

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

const (
	catalogueKey     = key("catalogue") // every session's keys begin with a quotation mark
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
// It is stored, since the events that it came from may be archived.
type catalogue struct {
	Position client.Position
	Terms    map[message.ISIN]fields
	Entries  map[string]fields // by symbol
}

func (c *catalogue) learn(event client.Event) {
	switch e := event.Event.(type) {
	case *message.SecurityAdded:
		c.describe(&e.Security)
		c.list(message.Book{ISIN: e.ISIN}, e.Markets...)
	case *message.SecurityCorrected:
		c.describe(&e.Security)
		for _, market := range e.Markets {
			if b := (message.Book{Market: market, ISIN: e.ISIN}); c.Entries[symbolOf(&b)] != nil { // the event names retired markets too
				c.list(b, market)
			}
		}
	case *message.SecurityDelisted:
		for _, market := range e.Markets {
			delete(c.Entries, symbolOf(&message.Book{Market: market, ISIN: e.ISIN}))
		}
	case *message.MarketRetired:
		maps.DeleteFunc(c.Entries, func(_ string, entry fields) bool { return entry[tagMarketSegmentID] == string(e.Market) })
	case *message.BasketAdded:
		c.list(message.Book{Basket: e.Basket}, e.Markets...)
	case *message.Admitted:
		if len(e.Participants) != 0 {
			return // only an operator sees it
		}
		for _, isin := range e.ISINs {
			c.list(message.Book{ISIN: isin}, e.Market)
		}
		for _, basket := range e.Baskets {
			c.list(message.Book{Basket: basket}, e.Market)
		}
	}
}

func (c *catalogue) describe(s *message.Security) {
	c.Terms[s.ISIN] = fields{
		tagSecurityID: string(s.ISIN), tagSecurityIDSource: "4",
		tagMaturityDate: dateText(s.MaturityDate), tagCouponRate: s.Coupon.String(), tagCurrency: string(s.Currency),
	}
}

func (c *catalogue) list(b message.Book, markets ...message.Market) {
	for _, b.Market = range markets {
		c.Entries[symbolOf(&b)] = fields{tagSymbol: symbolOf(&b), tagMarketSegmentID: string(b.Market)}.with(c.Terms[b.ISIN])
	}
}

func (c *catalogue) catchUp(ctx context.Context, config client.Config, through client.Position) error {
	config.Link, config.From, config.OnEvent = catalogueLink, c.Position, c.learn
	reader, err := client.Dial(ctx, config)
	if err != nil {
		return err
	}
	for err == nil && comparePositions(reader.Position(), through) < 0 {
		time.Sleep(cataloguePoll)
		err = cmp.Or(ctx.Err(), reader.Err())
	}
	err = cmp.Or(err, reader.Close())
	c.Position = reader.Position()
	return err
}

// securities returns the catalogue's entries in order of symbol.
func (g *Gateway) securities(ctx context.Context, config client.Config, through client.Position) (entries []fields, err error) {
	g.cataloguing.Lock()
	defer g.cataloguing.Unlock()
	stored := shelf{db: g.db}.begin()
	c := loadOr(stored, catalogueKey, catalogue{client.Beginning(), map[message.ISIN]fields{}, map[string]fields{}})
	if stored.err == nil && comparePositions(c.Position, through) < 0 {
		err = c.catchUp(ctx, config, through)
		save(stored, catalogueKey, c)
	}
	for _, symbol := range slices.Sorted(maps.Keys(c.Entries)) {
		entries = append(entries, c.Entries[symbol])
	}
	return entries, cmp.Or(stored.commit(pebble.NoSync), err)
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
		entries, err := s.gateway.securities(ctx, s.login(), through)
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
