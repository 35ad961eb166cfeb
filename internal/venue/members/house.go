package members

import (
	"cmp"

	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// HousesOf returns the first of a market's clearing houses that two firms both reach, or else the first of each.
func (p *Part) HousesOf(m *reference.Market, one, other *Firm) (ofOne, ofOther message.Clearing) {
	for i := range 1 + len(m.Terms.AlsoClearedBy) {
		house := m.About.Clearing
		if i > 0 {
			house = m.Terms.AlsoClearedBy[i-1]
		}
		switch byOne, byOther := p.reaches(one, m, house), p.reaches(other, m, house); {
		case byOne && byOther:
			return house, house
		case byOne:
			ofOne = cmp.Or(ofOne, house)
		case byOther:
			ofOther = cmp.Or(ofOther, house)
		}
	}
	return cmp.Or(ofOne, m.About.Clearing), cmp.Or(ofOther, m.About.Clearing)
}

// reaches takes the nearest way that a firm has into a market's houses: its own
// membership, or else its clearer's, or else a sponsor's.
func (p *Part) reaches(f *Firm, m *reference.Market, house message.Clearing) bool {
	houses := message.Some(f.Profile.SponsoredAt)
	if f.isClearingMemberIn(m) {
		houses = f.Profile.MemberOf
	} else if f.Clearer != 0 && p.clearsForOthers(p.Firm(f.Clearer), m) {
		houses = p.Firm(f.Clearer).Profile.MemberOf
	}
	return holdsOne(houses, []message.Clearing{house})
}
