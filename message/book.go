package message

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/unit"
)

// Book names what is traded. A bond's needs a market and an ISIN. A repo's needs
// an ISIN or a basket, and both dates or a tenor; an open repo has only a start.
// Events always give the dates.
type Book struct {
	Market   Market    `json:"market"`
	ISIN     ISIN      `json:"isin,omitempty"`
	Basket   Basket    `json:"basket,omitempty"`
	Start    unit.Date `json:"start,omitempty"` // of a repo
	End      unit.Date `json:"end,omitempty"`
	Tenor    Tenor     `json:"tenor,omitempty"` // instead of Start and End
	Contract Contract  `json:"contract,omitempty"`
	Haircut  unit.Rate `json:"haircut,omitempty"` // in per cent, taken off the start cash

	OpenEnded  bool      `json:"open_ended,omitempty"`
	RateIndex  RateIndex `json:"rate_index,omitempty"`  // the rate is then a spread over it
	ExtendDays Days      `json:"extend_days,omitempty"` // a loan starts its term afresh when this many days remain
	Spread     Spread    `json:"spread,omitempty"`
	// Against is a spread's reference, an ISIN or a basket, or a loan's collateral basket.
	Against Label `json:"against,omitempty"`
}

const wholeHaircut unit.Rate = 100 * unit.Scale

func (b *Book) consistent() error {
	switch {
	case b.ISIN == "" && b.Basket == "":
		return errors.New(`missing field "isin" or "basket"`)
	case b.ISIN != "" && b.Basket != "":
		return errors.New(`give "isin" or "basket", not both`)
	case b.Tenor != "" && (b.Start != 0 || b.End != 0):
		return errors.New(`give "tenor" or "start" and "end", not both`)
	case b.OpenEnded && (b.End != 0 || b.Tenor != "" || b.ExtendDays != 0):
		return errors.New(`an open-ended repo has a "start" and no "end", "tenor" or "extend_days"`)
	case b.Start == 0 && (b.End != 0 || b.OpenEnded):
		return missing("start")
	case b.End == 0 && b.Start != 0 && !b.OpenEnded:
		return missing("end")
	case b.Spread != 0 && b.Against == "":
		return missing("against")
	case b.Haircut <= -wholeHaircut || b.Haircut >= wholeHaircut:
		return inField("haircut", fmt.Errorf("%s is out of range (above -100 and below 100)", b.Haircut))
	}
	return nil
}

// Quoted is a repo's rate or a bond's clean price. At most one is set: see [AtRate]
// and [AtPrice].
type Quoted struct {
	Rate  Optional[unit.Rate]  `json:"rate"`
	Price Optional[unit.Price] `json:"price"`
}

// AtRate quotes a repo.
func AtRate(rate unit.Rate) Quoted { return Quoted{Rate: Some(rate)} }

// AtPrice quotes a bond.
func AtPrice(price unit.Price) Quoted { return Quoted{Price: Some(price)} }

// Level returns whichever is set.
func (q *Quoted) Level() unit.Level {
	if q.Rate.Set {
		return unit.Level(q.Rate.Value)
	}
	return unit.Level(q.Price.Value)
}

// IsSet reports whether there is a rate or a price.
func (q *Quoted) IsSet() bool { return q.Rate.Set || q.Price.Set }

func (q *Quoted) atMostOne() error {
	if q.Rate.Set && q.Price.Set {
		return errors.New(`give "rate" or "price", not both`)
	}
	return nil
}

func (q *Quoted) exactlyOne() error {
	if !q.IsSet() {
		return errors.New(`missing field "rate" or "price"`)
	}
	return q.atMostOne()
}

// Author says who decided on a command. On a link, Trader defaults to the user.
type Author struct {
	Trader    Label `json:"trader,omitempty"`    // a person
	Algorithm Label `json:"algorithm,omitempty"` // a program
	// ClientOrderID is the sender's own name for the command, which its event repeats. A resting order keeps its latest.
	ClientOrderID Note `json:"client_order_id,omitempty" wire:"added=2"`
}
