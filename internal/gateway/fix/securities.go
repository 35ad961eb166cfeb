package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

const fragmentEntries = 100

// Values of SecurityRequestResult.
const (
	listValid       = "0"
	listInvalid     = "1"
	listUnavailable = "4"
)

// listings asks the venue for each security and basket in each of its markets, and sorts them by symbol.
func listings(ctx context.Context, venue *client.Client, scope message.Scope) (entries []fields, err error) {
	list := func(b message.Book, markets []message.Market, terms fields) {
		for _, b.Market = range markets {
			if scope.Covers(&b, 0) {
				entries = append(entries, fields{tag.Symbol: symbolOf(&b), tag.MarketSegmentID: string(b.Market)}.With(terms))
			}
		}
	}
	for _, subject := range []client.Subject{client.OfSecurities, client.OfBaskets} {
		err = cmp.Or(err, recap(ctx, venue, client.Recap{Of: subject, ISIN: scope.ISIN}, func(_ message.Seq, event message.Event) {
			switch e := event.(type) {
			case *message.SecurityAdded:
				list(message.Book{ISIN: e.ISIN}, e.Markets, fields{
					tag.SecurityID: string(e.ISIN), tag.SecurityIDSource: sourceISIN,
					tag.MaturityDate: dateText(e.MaturityDate), tag.CouponRate: e.Coupon.String(), tag.Currency: string(e.Currency),
				})
			case *message.BasketAdded:
				list(message.Book{Basket: e.Basket}, e.Markets, nil)
			}
		}))
	}
	slices.SortFunc(entries, func(a, b fields) int { return cmp.Compare(a[tag.Symbol], b[tag.Symbol]) })
	return entries, err
}

func (t *turn) listSecurities(f *form) message.Command {
	scope, venue := f.scope(), t.recapper(f)
	scope.Start, scope.End = 0, 0
	var entries []fields
	t.askVenue(f, func(ctx context.Context) (err error) {
		entries, err = listings(ctx, venue, scope)
		return err
	}, func(t *turn, _ *form) {
		for ; len(entries) > fragmentEntries; entries = entries[fragmentEntries:] {
			t.send(t.fragment(t.request, listValid, false).Group(tag.NoRelatedSym, entries[:fragmentEntries]...))
			t.awaitRoom()
		}
		t.send(t.fragment(t.request, listValid, true).Group(tag.NoRelatedSym, entries...))
	})
	return nil
}

func (t *turn) fragment(r *request, result string, isLast bool) body {
	f := fields{tag.SecurityReqID: r.Name, tag.SecurityResponseID: t.ownID(), tag.SecurityRequestResult: result, tag.LastFragment: "N"}
	if isLast {
		f[tag.LastFragment] = "Y"
	}
	return newBody(msgSecurityList, f)
}
