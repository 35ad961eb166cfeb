package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// CreditState is one firm's side of a credit line. It has nothing of the other's setting.
type CreditState struct {
	message.SetCredit
	Used message.Optional[unit.Volume] `json:"used"`
}

type creditSide struct {
	by, of  FirmID
	scope   risk.Scope
	setting risk.Setting
	used    unit.Volume
}

func (s creditSide) key() uint64 { return uint64(s.by)<<40 | uint64(s.of)<<24 | uint64(s.scope) }

// Credit lists the lines that a firm has set or is using. Use is left out where
// it would name a counterparty that a market does not disclose.
func (r Reader) Credit() (page Page[CreditState]) {
	var sides []creditSide
	for _, line := range r.v.credit.Lines() {
		low, high := FirmID(line.Low), FirmID(line.High)
		for _, s := range [...]creditSide{{low, high, line.Scope, line.ByLow, line.Used}, {high, low, line.Scope, line.ByHigh, line.Used}} {
			if s.key() > r.query.After && r.covers(s.by) && (s.setting != risk.Setting{} || s.used != unit.Volume{} && r.showsUse(s.scope)) {
				sides = append(sides, s)
			}
		}
	}
	slices.SortFunc(sides, func(a, b creditSide) int { return cmp.Compare(a.key(), b.key()) })
	for _, s := range sides {
		page.add(r.query, s.key(), func() CreditState { return r.describeCredit(s) })
	}
	return page
}

func (r Reader) showsUse(scope risk.Scope) bool {
	hides := func(m *market) bool {
		return m.bilateral && !m.discloses() && (m.credit.cover.Market == scope || m.credit.cover.Currency == scope)
	}
	return scope != risk.Everywhere && (r.user.role == message.Operator || !slices.ContainsFunc(r.v.markets, hides))
}

func (r Reader) describeCredit(s creditSide) CreditState {
	v := r.v
	state := CreditState{SetCredit: message.SetCredit{Participant: v.firms[s.by-1].name, Counterparty: v.firms[s.of-1].name, Blocked: s.setting.Blocked}}
	if s.setting.Limited {
		state.Limit = message.Some(s.setting.Limit)
	}
	if r.showsUse(s.scope) {
		state.Used = message.Some(s.used)
	}
	if s.scope > maxMarkets {
		state.Currency = message.Currency([]byte{byte(s.scope >> 16), byte(s.scope >> 8), byte(s.scope)})
	} else if s.scope != risk.Everywhere {
		state.Market = v.markets[s.scope-1].name
	}
	return state
}

// Usage lists today's counters, by firm and market.
func (r Reader) Usage() (page Page[message.Usage]) {
	v := r.v
	for _, f := range v.firms {
		if !r.covers(f.id) {
			continue
		}
		for i, s := range f.seats {
			key, m, usage := uint64(f.id)<<16|uint64(i), v.markets[s.market-1], s.usage // a copy, since On starts a new day
			describe := func() message.Usage { return *v.describeUsage(f, m, usage.On(m.today(v.now))) }
			if key > r.query.After && r.inMarket(m.id) && !page.add(r.query, key, describe) {
				return page
			}
		}
	}
	return page
}
