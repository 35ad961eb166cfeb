package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/unit"
)

// Settling returns the book's security on its day of delivery.
func (b *Book) Settling() Settling { return Settling{b.Security, b.Delivery, b.Accrued} }

// DirtyPrice returns the security's price with accrued interest, for a trade at a level.
func (b *Book) DirtyPrice(level unit.Level) unit.Price {
	return b.Settling().Dirty(b.cleanPrice(level))
}

func (b *Book) cleanPrice(level unit.Level) unit.Price {
	if b.Market.IsRepo {
		return b.Security.Clean
	}
	return unit.Price(level)
}

// Value is the cash that a trade would first move.
func (b *Book) Value(level unit.Level, quantity unit.Nominal) unit.Cash {
	if b.Basket != nil {
		return AsCash(quantity)
	}
	return b.Market.Currency.Value(quantity, b.DirtyPrice(level), b.discount())
}

func (b *Book) discount() unit.Rate {
	if b.AtFullValue {
		return 0
	}
	return b.Key.Haircut
}

// ValueIfNear is Value, but may give zero where that is plainly within a limit, to spare a division.
func (b *Book) ValueIfNear(limit unit.Cash, level unit.Level, quantity unit.Nominal) unit.Cash {
	if b.Security != nil && b.Key.Haircut >= 0 && finance.MostValue(quantity, b.Settling().Dirty(b.cleanPrice(level))) <= limit {
		return 0
	}
	return b.Value(level, quantity)
}

// AsCash is for a quantity that is an amount of money.
func AsCash(quantity unit.Nominal) unit.Cash { return unit.Cash(quantity) * unit.CashScale }

// CheckCash makes sure that a trade's cash can be worked out, so that a confirmation cannot fail.
func (p *Part) CheckCash(b *Book, level unit.Level, quantity unit.Nominal) refuse.Refusal {
	switch key := &b.Key; {
	case !b.Market.IsRepo:
		return b.Settling().CheckPrice(unit.Price(level))
	case !finance.IsOrdinaryRepo(quantity, unit.Rate(level), int(b.Last-key.Start)) && !key.CashFits(b.Last, level, quantity):
		return refuse.Number(cause.CashTooLarge, quantity)
	case key.Index != 0 && len(p.Fixings(key.Index)) == 0:
		return refuse.Name(cause.NoFixing, key.Index.String())
	case b.Security != nil:
		return b.Settling().CheckPriced()
	}
	return refuse.None
}

// CashFits reports whether a repo's cash is in range. It allows for the largest fixing.
func (k *Key) CashFits(last unit.Date, level unit.Level, quantity unit.Nominal) bool {
	rate := unit.Rate(max(level, -level))
	if k.Index != 0 {
		rate += maxFixing
	}
	return rate <= unit.MaxRate && finance.RepoFits(quantity, rate, int(last-k.Start))
}
