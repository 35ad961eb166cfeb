package query

import (
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// FirmState is a participant and its standing.
type FirmState struct {
	Participant       message.Participant `json:"participant"`
	LEI               message.LEI         `json:"lei,omitempty"`
	Markets           []message.Market    `json:"markets"`
	Killed            bool                `json:"killed"`
	Suspended         bool                `json:"suspended"`
	Suspensions       []Suspension        `json:"suspensions,omitempty"`
	LiveOrders        message.Count       `json:"live_orders"`
	MessagesPerSecond uint32              `json:"messages_per_second,omitempty"`
	message.Profile
}

// Suspension has no segment if it is from every market, and no end if it lasts until reinstatement.
type Suspension struct {
	Segment message.Segment `json:"segment,omitempty"`
	Until   unit.Time       `json:"until,omitempty"`
}

// Participants lists the user's firms, or for an operator all.
func (r Reader) Participants() Page[FirmState] {
	return pageOf(r.query, r.v.members.Firms, func(f *members.Firm) bool { return r.covers(f.ID) }, func(f *members.Firm) FirmState {
		state := FirmState{
			Participant: f.Name, LEI: f.LEI, Killed: f.Killed, Suspended: len(f.Suspensions) != 0, Profile: f.Profile,
			LiveOrders: message.Count(r.v.orders.LiveOrders(f.ID)), MessagesPerSecond: f.MessagesPerSecond,
		}
		for _, s := range f.Seats {
			if m := r.v.ref.Market(s.Market); f.IsIn(m) {
				state.Markets = append(state.Markets, m.Name)
			}
		}
		for _, s := range f.Suspensions {
			state.Suspensions = append(state.Suspensions, Suspension(s))
		}
		return state
	})
}

// Users lists the users, to an operator.
func (r Reader) Users() Page[message.Account] {
	return pageOf(r.query, r.v.members.Users, func(u *members.User) bool { return u.Role != 0 && r.user.Role == message.Operator }, r.v.members.AccountOf)
}

// Usage lists today's counters, by firm and market.
func (r Reader) Usage() (page Page[message.Usage]) {
	for _, f := range r.coveredFirms() {
		for i, s := range f.Seats {
			key := uint64(f.ID)<<16 | uint64(i)
			describe := func() message.Usage { return *r.v.members.DescribeUsage(f, r.v.ref.Market(s.Market)) }
			if key > r.query.After && r.inMarket(s.Market) && !page.add(r.query, key, describe) {
				return page
			}
		}
	}
	return page
}
