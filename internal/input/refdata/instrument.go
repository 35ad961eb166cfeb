package refdata

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var securityLayout = layout{readRow: (*Batch).readSecurity, columns: slices.Concat(
	[]table.Column{isinColumn, marketsColumn, currencyColumn},
	BondColumns(),
	[]table.Column{{Name: "inflation_linked", Optional: true}, {Name: "issuer_type", Optional: true}, nameColumn},
)}

var nameColumn = table.Column{Name: "name", Fallbacks: []string{"security_name", "instrument_name", "description"}, Optional: true}

// securityName puts a publisher's text on one line, without what cannot be seen, and cuts it to a length.
func securityName(text string, maxBytes int) message.Label {
	name := strings.Join(strings.Fields(norm.NFC.String(text)), " ")
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || unicode.In(r, unicode.Inherited, unicode.Other_Default_Ignorable_Code_Point) || r == utf8.RuneError {
			return -1
		}
		return r
	}, name)
	return message.Label(strings.TrimSpace(strings.ToValidUTF8(name[:min(len(name), maxBytes)], "")))
}

func (b *Batch) readSecurity(row *table.Row) { b.addSecurity(row, b.securityIn(row)) }

func (b *Batch) securityIn(row *table.Row) message.Security {
	isin, bond := isinIn(row), ReadBond(row, b.calendars, 0)
	row.Require("currency")
	return message.Security{
		ISIN: isin, Markets: marketsIn(row), Currency: code[message.Currency](row, "currency"),
		Coupon: bond.Coupon, Frequency: uint8(bond.Frequency), DayCount: message.DayCount(bond.DayCount),
		IssueDate: bond.Issue, FirstCouponDate: bond.FirstCoupon, MaturityDate: bond.Maturity,
		ExDividendDays: message.Days(bond.ExDividendDays), Calendar: code[message.Calendar](row, "calendar"),
		InflationLinked: table.Parse(row, "inflation_linked", parseFlag),
		Issuer:          table.Parse(row, "issuer_type", parseChoice[message.Issuer]),
		Convention:      ConventionIn(row),
		Name:            securityName(row.Text("name"), message.MaxNameBytes),
	}
}

func (b *Batch) addSecurity(row *table.Row, terms message.Security) {
	b.securities.add(b, row, string(terms.ISIN), terms, &message.AddSecurity{Security: terms})
}

var priceLayout = layout{readRow: (*Batch).readPrice, columns: []table.Column{
	isinColumn,
	{Name: "clean_price", Kind: table.Percent, Aliases: []string{"price"}},
	{Name: "index_ratio", Kind: table.Number, Optional: true},
	{Name: "ratio_date", Kind: table.Date, Optional: true},
	priceDateColumn,
}}

// priceDateColumn serves only to tell whether the prices are stale.
var priceDateColumn = table.Column{
	Name: "price_date", Kind: table.PastDate, Optional: true,
	Fallbacks: []string{"close_of_business_date", "close_date", "quote_date", "as_of", "as_of_date", "date"},
}

func (b *Batch) readPrice(row *table.Row) {
	b.addPrice(row, table.Parse(row, "index_ratio", unit.ParseFactor), row.Date("ratio_date"), b.options.SkipUnlisted)
}

func (b *Batch) addPrice(row *table.Row, ratio unit.Factor, ratioDate unit.Date, ifListed bool) {
	price := message.SetPrice{ISIN: isinIn(row), CleanPrice: table.Parse(row, "clean_price", unit.ParsePrice), IndexRatio: ratio, RatioDate: ratioDate}
	if row.Err() == nil && row.Text("clean_price") == "" {
		b.skip(row, string(price.ISIN), "it has no price")
		return
	}
	subject := string(price.ISIN)
	if ratioDate != 0 {
		subject += " " + ratioDate.String()
	}
	b.prices.add(b, row, subject, message.ImportedPrice{SetPrice: price, IfListed: ifListed}, &price)
	if asOf, err := row.TryDate("price_date"); err != nil {
		b.noteOnce(row, "age", "the age of the prices is not checked: "+err.Error())
	} else if e := b.prices.bySubject[subject]; e != nil {
		e.asOf = cmp.Or(e.asOf, asOf)
	}
	switch first, known := b.cleanPrices[price.ISIN]; {
	case row.Err() != nil:
	case !known:
		b.cleanPrices[price.ISIN] = entry[unit.Price]{b.sourceOf(row, subject), price.CleanPrice}
	case first.item != price.CleanPrice:
		row.Fail("clean_price", fmt.Errorf("%s gives %s another, and a security has one price whatever the ratio_date", first.place, price.ISIN))
	}
}

var basketLayout = layout{readRow: (*Batch).readBasket, columns: []table.Column{
	{Name: "basket"},
	marketsColumn,
	{Name: "isins", Aliases: []string{"isin", "isin_code"}},
	{Name: "allocation", Optional: true},
	{Name: "bands", Optional: true},
	basketISINColumn,
}}

// readBasket joins the rows of one basket. The later ones can leave out its terms.
func (b *Batch) readBasket(row *table.Row) {
	row.Require("basket")
	basket := message.AddBasket{
		Basket: message.Basket(row.Text("basket")), Markets: namesIn[message.Market](row, "markets"), ISINs: table.Parse(row, "isins", parseISINs),
		Allocation: table.Parse(row, "allocation", parseChoice[message.Allocation]), Bands: table.Parse(row, "bands", parseChoice[message.Bands]),
		ISIN: table.Parse(row, "basket_isin", parseISIN),
	}
	earlier := b.baskets.bySubject[string(basket.Basket)]
	if earlier == nil {
		basket.Markets = marketsIn(row)
		b.baskets.add(b, row, string(basket.Basket), basket, &basket)
		return
	}
	mustAgree := func(column string, agrees bool) {
		if !agrees && row.Text(column) != "" {
			row.Fail(column, fmt.Errorf("it is not as in %s, the basket's first row", earlier.place))
		}
	}
	mustAgree("markets", slices.Equal(basket.Markets, earlier.item.Markets))
	mustAgree("allocation", basket.Allocation == earlier.item.Allocation)
	mustAgree("bands", basket.Bands == earlier.item.Bands)
	mustAgree("basket_isin", basket.ISIN == earlier.item.ISIN)
	row.Require("isins")
	earlier.item.ISINs = append(earlier.item.ISINs, basket.ISINs...)
}
