package message

import (
	"errors"

	"github.com/tenor/tenor/unit"
)

// SetCredit replaces a participant's setting for a counterparty: in one market,
// in all bilateral markets of a currency, or, for a block, in all of them.
//
//wire:command 40 set_credit
type SetCredit struct {
	Participant  Participant            `json:"participant"`
	Counterparty Participant            `json:"counterparty"`
	Market       Market                 `json:"market,omitempty"`
	Currency     Currency               `json:"currency,omitempty"`
	Blocked      bool                   `json:"blocked,omitempty"`
	Limit        Optional[unit.Nominal] `json:"limit"` // on the quantity of their live trades
}

func (m *SetCredit) consistent() error {
	switch {
	case m.Market != "" && m.Currency != "":
		return errors.New(`give "market" or "currency", not both`)
	case m.Limit.Set && m.Market == "" && m.Currency == "":
		return errors.New(`missing field "market" or "currency", which a limit needs`)
	}
	return nil
}

// CreditSet repeats SetCredit. The counterparty does not see it.
//
//wire:event 40 credit_set
type CreditSet struct{ SetCredit }

// SetLimits replaces the limits of a participant, of a market, or
// of a participant in a market. An order must pass all three sets.
//
//wire:command 41 set_limits
type SetLimits struct {
	Participant   Participant            `json:"participant,omitempty"`
	Market        Market                 `json:"market,omitempty"`
	MaxSize       Optional[unit.Nominal] `json:"max_size"`
	MaxValue      Optional[unit.Cash]    `json:"max_value"` // of a repo's start cash, or a bond's settlement cash
	MinRate       Optional[unit.Rate]    `json:"min_rate"`
	MaxRate       Optional[unit.Rate]    `json:"max_rate"`
	PriceCollar   Optional[unit.Price]   `json:"price_collar"` // how far a bond's price may be from its clean price
	MaxLiveOrders Optional[uint32]       `json:"max_live_orders"`
	RateCollar    Optional[unit.Rate]    `json:"rate_collar" wire:"added=2"`     // how far a fixed repo rate may be from the last traded, or the operator's
	MaxDailyValue Optional[unit.Cash]    `json:"max_daily_value" wire:"added=2"` // of a firm's trades in a day, bought and sold together
}

func (m *SetLimits) consistent() error {
	switch {
	case m.Participant == "" && m.Market == "":
		return errors.New(`missing field "participant" or "market"`)
	case m.MaxValue.Value < 0 || m.PriceCollar.Value < 0:
		return errors.New(`"max_value" and "price_collar" cannot be negative`)
	case m.RateCollar.Set && m.RateCollar.Value <= 0, m.MaxDailyValue.Set && m.MaxDailyValue.Value <= 0:
		return errors.New(`"rate_collar" and "max_daily_value" must be above zero: leave one out to lift it`)
	case m.MinRate.Set && m.MaxRate.Set && m.MinRate.Value > m.MaxRate.Value:
		return errors.New(`"min_rate" is above "max_rate"`)
	case m.MaxLiveOrders.Set && m.Market != "":
		return errors.New(`"max_live_orders" covers all of a participant's markets: leave out "market"`)
	}
	return nil
}

// LimitsSet repeats SetLimits.
//
//wire:event 41 limits_set
type LimitsSet struct{ SetLimits }

// SetMessageLimit has gateways delay a participant's commands beyond a rate.
// Zero lifts the limit.
//
//wire:command 42 set_message_limit
type SetMessageLimit struct {
	Participant Participant `json:"participant"`
	PerSecond   uint32      `json:"per_second"`
}

// MessageLimitSet repeats SetMessageLimit.
//
//wire:event 42 message_limit_set
type MessageLimitSet struct{ SetMessageLimit } //nolint:revive // named as in JSON, and unlike LimitsSet

// Suspend stops a participant, and the firms that it clears for, in all markets
// or in a segment: until a time, for the rest of the day, or until Reinstate. It
// cancels their orders, and on BrokerTec voids their unconfirmed matches.
//
//wire:command 43 suspend
type Suspend struct {
	Participant Participant `json:"participant"`
	Segment     Segment     `json:"segment,omitempty"`
	Until       unit.Time   `json:"until,omitempty"`
	RestOfDay   bool        `json:"rest_of_day,omitempty"`
}

func (m *Suspend) consistent() error {
	if m.Until != 0 && m.RestOfDay {
		return errors.New(`give "until" or "rest_of_day", not both`)
	}
	return nil
}

// KillSwitch cancels a participant's orders and refuses new ones until
// Reinstate. Its matches stand. A firm may pull its own.
//
//wire:command 44 kill_switch
type KillSwitch struct {
	Participant Participant `json:"participant"`
}

// Reinstate ends a segment's suspension, or else all suspensions and the kill switch.
//
//wire:command 45 reinstate
type Reinstate struct {
	Participant Participant `json:"participant"`
	Segment     Segment     `json:"segment,omitempty"`
}

// ParticipantStanding says whether a participant may now trade.
//
//wire:event 43 participant_standing
type ParticipantStanding struct {
	Participant Participant `json:"participant"`
	Standing    Standing    `json:"standing"`
	Segment     Segment     `json:"segment,omitempty"`
	Until       unit.Time   `json:"until,omitempty"`
}

// GetUsage asks for a participant's counters in a market.
//
//wire:command 46 usage
type GetUsage struct {
	Participant Participant `json:"participant"`
	Market      Market      `json:"market"`
}

// Usage gives the day's counters. Refused covers all markets. The MiFID II
// ratios count takes as orders too, and are less one.
//
//wire:event 46 usage
type Usage struct {
	GetUsage
	Date             unit.Date   `json:"date"`
	Entries          Count       `json:"entries"`
	Trades           Count       `json:"trades"`
	EnteredVolume    unit.Volume `json:"entered_volume"`
	TradedVolume     unit.Volume `json:"traded_volume"`
	Refused          Count       `json:"refused"`
	CountRatio       Ratio       `json:"count_ratio"`
	VolumeRatio      Ratio       `json:"volume_ratio"`
	MiFIDCountRatio  Ratio       `json:"mifid_count_ratio"`
	MiFIDVolumeRatio Ratio       `json:"mifid_volume_ratio"`
}

// SetCounterparties replaces the firms that a participant will trade a basket
// with, in a market where two firms must each list the other.
//
//wire:command 47 set_counterparties
type SetCounterparties struct {
	Participant    Participant   `json:"participant"`
	Market         Market        `json:"market"`
	Basket         Basket        `json:"basket"`
	Counterparties []Participant `json:"counterparties"`
}

// CounterpartiesSet repeats SetCounterparties.
//
//wire:event 47 counterparties_set
type CounterpartiesSet struct{ SetCounterparties }

// SetMisuseThreshold asks for an alert when a day's refused orders pass a number,
// for one participant or for all that have none of their own. Zero lifts it.
//
//wire:command 48 set_misuse_threshold
type SetMisuseThreshold struct {
	Participant Participant `json:"participant,omitempty"`
	Refusals    Count       `json:"refusals"`
}

// MisuseThresholdSet repeats SetMisuseThreshold.
//
//wire:event 48 misuse_threshold_set
type MisuseThresholdSet struct{ SetMisuseThreshold }
