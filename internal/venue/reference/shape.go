package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

func (in Instrument) checkShape(name *message.Book, contracts []message.Contract) refuse.Refusal {
	m := in.Market
	switch {
	case in.Security != nil && in.Security.Terms.Currency != m.About.Currency:
		return refuse.Name(cause.WrongCurrency, name.ISIN)
	case !m.IsRepo:
		return in.CheckBondShape(name)
	case in.Security != nil && !m.trades(message.InSecurity):
		return refuse.Name(cause.NoFunction, "single securities")
	case in.Basket != nil && !m.trades(message.InTriparty) && !in.NeedsAllocation():
		return refuse.Name(cause.NoFunction, "this kind of basket")
	case !slices.Contains(contracts, name.Contract):
		return refuse.Name(cause.ContractNotOffered, name.Contract.String())
	}
	return in.checkVariant(name)
}

// CheckBondShape refuses repo terms in a bond market.
func (in Instrument) CheckBondShape(name *message.Book) refuse.Refusal {
	switch {
	case in.Market.IsRepo:
		return refuse.None
	case name.Basket != "":
		return refuse.Name(cause.RepoOnly, "a basket")
	case name.Start != 0 || name.Tenor != "" || name.RateIndex != 0 || name.ExtendDays != 0:
		return refuse.Name(cause.RepoOnly, "a term")
	case name.Contract != message.Classic:
		return refuse.Name(cause.RepoOnly, "a contract")
	case name.Haircut != 0:
		return refuse.Name(cause.RepoOnly, "a haircut")
	case name.Against != "":
		return in.checkSpreadShape(name)
	}
	return refuse.None
}

var currencyOfIndex = [...]message.Currency{message.ESTR: "EUR", message.SONIA: "GBP"}

func (in Instrument) checkVariant(name *message.Book) refuse.Refusal {
	m, isLoan := in.Market, name.Contract == message.SecuritiesLending
	switch {
	case name.Spread != 0:
		return in.checkSpreadShape(name)
	case name.Against != "" && !isLoan, name.Against == "" && isLoan && !m.trades(message.InSecurity):
		return refuse.For(cause.NeedsCollateralBasket)
	case name.OpenEnded && (!m.Offers(message.CanOpenEnded) || name.Contract == message.BuySellBack):
		return refuse.Name(cause.NoFunction, "an open term for this contract")
	case name.ExtendDays != 0 && (!m.Offers(message.CanExtend) || in.Security != nil || in.NeedsAllocation() || name.RateIndex != 0):
		return refuse.Name(cause.NoFunction, "an extendable term for this book")
	case name.RateIndex != 0 && (!m.Offers(message.CanVariable) || name.Contract != message.Classic):
		return refuse.Name(cause.NoFunction, "a variable rate for this contract")
	case name.RateIndex != 0 && currencyOfIndex[name.RateIndex] != m.About.Currency:
		return refuse.Name(cause.WrongIndex, name.RateIndex.String())
	}
	return refuse.None
}

func (in Instrument) checkSpreadShape(name *message.Book) refuse.Refusal {
	m := in.Market
	switch {
	case name.Spread == 0:
		return refuse.For(cause.NeedsCollateralBasket)
	case !m.Offers(message.CanSpread) || m.Bilateral:
		return refuse.Name(cause.NoFunction, "spreads")
	case m.IsRepo == (name.Spread == message.DV01Weighted):
		return refuse.Name(cause.SpreadShape, "par_filled or money_filled for repo, and dv01 for bonds")
	case in.Security == nil || name.Against == in.Label():
		return refuse.Name(cause.SpreadShape, "a security against another, or against a basket")
	case name.OpenEnded || name.RateIndex != 0 || name.ExtendDays != 0 || name.Haircut != 0 || name.Contract != message.Classic:
		return refuse.Name(cause.SpreadShape, "classic repo with a fixed term and no haircut")
	}
	return refuse.None
}

// CheckOutright keeps spreads to the order book.
func CheckOutright(name *message.Book) refuse.Refusal {
	if name.Spread != 0 {
		return refuse.Name(cause.SpreadShape, "the order book")
	}
	return refuse.None
}
