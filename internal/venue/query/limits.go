package query

import "github.com/tenor/tenor/message"

// Limits lists the limits that are set, as the commands that would set them: the markets',
// and then those of the user's firms. A market in the query leaves in a firm's limits over all markets.
func (r Reader) Limits() (page Page[message.SetLimits]) {
	// A key is a firm's id, or zero, above the place of its seat or of the market.
	add := func(key uint64, limits message.SetLimits) bool {
		isSet := limits != message.SetLimits{Participant: limits.Participant, Market: limits.Market}
		return key <= r.query.After || !isSet || page.add(r.query, key, func() message.SetLimits { return limits })
	}
	for _, m := range r.v.ref.Markets {
		if r.inMarket(m.ID) && !add(uint64(m.ID), r.v.members.DescribeLimits(nil, m)) {
			return page
		}
	}
	for _, f := range r.coveredFirms() {
		if !add(uint64(f.ID)<<16, r.v.members.DescribeLimits(f, nil)) {
			return page
		}
		for i, s := range f.Seats {
			if r.inMarket(s.Market) && !add(uint64(f.ID)<<16|uint64(i+1), r.v.members.DescribeLimits(f, r.v.ref.Market(s.Market))) {
				return page
			}
		}
	}
	return page
}
