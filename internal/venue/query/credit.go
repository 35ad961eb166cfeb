package query

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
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
	by, of  kernel.FirmID
	scope   risk.Scope
	setting risk.Setting
	used    unit.Volume
}

func (s creditSide) key() uint64 { return uint64(s.by)<<40 | uint64(s.of)<<24 | uint64(s.scope) }

// Credit lists the lines that a firm has set or is using. Use is left out where
// it would name a counterparty that a market does not disclose.
func (r Reader) Credit() (page Page[CreditState]) {
	var sides []creditSide
	for _, line := range r.v.members.CreditLines() {
		low, high := kernel.FirmID(line.Low), kernel.FirmID(line.High)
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
	hides := func(m *reference.Market) bool {
		cover := members.CoverOf(m)
		return m.Bilateral && !m.Discloses() && (cover.Market == scope || cover.Currency == scope)
	}
	return scope != risk.Everywhere && (r.user.Role == message.Operator || !slices.ContainsFunc(r.v.ref.Markets, hides))
}

func (r Reader) describeCredit(s creditSide) (state CreditState) {
	state.Participant, state.Counterparty = r.v.members.Firm(s.by).Name, r.v.members.Firm(s.of).Name
	state.Market, state.Currency = r.v.members.NameScope(s.scope)
	state.Blocked = s.setting.Blocked
	if s.setting.Limited {
		state.Limit = message.Some(s.setting.Limit)
	}
	if r.showsUse(s.scope) {
		state.Used = message.Some(s.used)
	}
	return state
}
