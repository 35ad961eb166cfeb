package query

import (
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// Counterparty is a firm to which a request or an offer can be addressed.
type Counterparty struct {
	Participant message.Participant `json:"participant"`
}

// Counterparties lists the firms that the query's participant may address in its market. It never follows
// their standing, credit or orders, which would give those away. A market that hides names hides its members too,
// so there it has only the firms that the participant has itself named in a credit line.
func (r Reader) Counterparties() (page Page[Counterparty], err error) {
	m := r.market
	if r.firm == nil || !r.v.MaySee(r.user.Name, r.query.Market, r.query.Participant) {
		return page, ErrNotEntitled
	}
	if !m.Offers(message.CanRFQ) && !m.Offers(message.CanAddress) {
		return page, nil
	}
	chosen := func(f *members.Firm) bool {
		return (m.Discloses() || r.v.members.HasLineFor(r.firm, f, m)) &&
			!r.v.members.CheckEntitled(f, m, message.CanAddress).Refused() && !members.CheckFaces(m, r.firm, f).Refused()
	}
	return pageOf(r.query, r.v.members.Firms, chosen, func(f *members.Firm) Counterparty { return Counterparty{f.Name} }), nil
}
