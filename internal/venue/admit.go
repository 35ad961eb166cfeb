package venue

import "github.com/tenor/tenor/message"

func (v *Venue) admit(c *message.Admit) refusal {
	firms, r := v.firmsNamed(c.Participants)
	if refused(r) {
		return r
	}
	m, r := v.market(c.Market)
	if refused(r) {
		return r
	}
	for _, name := range c.Baskets {
		if _, r := v.basket(name); refused(r) {
			return r
		}
	}
	for _, isin := range c.ISINs {
		if _, r := v.security(isin); refused(r) {
			return r
		}
	}
	for _, f := range firms {
		v.join(f, m)
	}
	for _, isin := range c.ISINs {
		v.names.securities[isin].markets.add(m)
	}
	for _, name := range c.Baskets {
		v.names.baskets[name].markets.add(m)
	}
	to := toEveryone // what a market lists is public, and who is in it is not
	if len(c.Participants) != 0 {
		to = toOperators
	}
	v.emit(to, &message.Admitted{Admit: *c})
	return done
}
