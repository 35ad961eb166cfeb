package market

import (
	"fmt"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// BondISIN makes up an ISIN, under a prefix that belongs to no country.
func BondISIN(bond int) message.ISIN {
	for check := 0; ; check++ {
		if isin := message.ISIN(fmt.Sprintf("ZZ%09d%d", bond+1, check)); isin.Valid() {
			return isin
		}
	}
}

// ListBond adds and prices a bond that has years to run.
func ListBond(bond int, today unit.Date, markets []message.Market) []message.Command {
	year, month, _ := today.Civil()
	isin := BondISIN(bond)
	return []message.Command{
		&message.AddSecurity{Security: message.Security{
			ISIN: isin, Markets: markets, Currency: Currency,
			Coupon: unit.Rate(1+bond%16) * unit.Scale / 4, Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(year-2, month, 1+bond%28), MaturityDate: unit.DateOf(year+2+bond%20, month, 1+bond%28),
		}},
		&message.SetPrice{ISIN: isin, CleanPrice: 90*unit.Scale + unit.Price(bond)*unit.Scale*37/100},
	}
}
