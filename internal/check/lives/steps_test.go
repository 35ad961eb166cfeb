package lives

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// steps has each kind as often as it is to be drawn.
var steps = slices.Concat(
	slices.Repeat([]func(*run){(*run).consent, (*run).override}, 6),
	slices.Repeat([]func(*run){(*run).outright}, 4),
	[]func(*run){
		(*run).setLimits, (*run).setLimits, (*run).spread, (*run).request, (*run).allocate, (*run).terminate, (*run).review,
		(*run).setPrice, (*run).setFixing, (*run).setFixing, (*run).setCredit, (*run).setReference, (*run).halt, (*run).holiday,
	},
)

func pick[T any](r *run, from ...T) T { return from[r.IntN(len(from))] }

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func (r *run) oneIn(n int) bool { return r.IntN(n) == 0 }
func (r *run) quantity() int64  { return 2_000_000 + r.Int64N(18_000_000) }
func (r *run) price() string    { return fmt.Sprintf("%d.%03d", 94+r.IntN(14), r.IntN(1000)) }

// rate is on every market's tick. A few would eat up the cash.
func (r *run) rate() string {
	if r.oneIn(40) {
		return pick(r, "-90", "-4000", "-30000")
	}
	return div(whole(r.Int64N(900)-100), whole(200)).FloatString(3)
}

func (r *run) pair() (string, string) {
	order := r.Perm(len(firms))
	return firms[order[0]], firms[order[1]]
}

// live picks a recent trade that is not over, and fits.
func (r *run) live(fits func(*trade) bool) *trade {
	var live []*trade
	for _, t := range r.trades {
		if !t.void && r.today <= t.lastDay() && fits(t) {
			live = append(live, t)
		}
	}
	if len(live) == 0 {
		return nil
	}
	return pick(r, live[max(0, len(live)-pick(r, 1, 4, 20)):]...)
}

func confirmed(t *trade) bool { return t.confirmed }

func (r *run) term(k *market, mayBeOpen bool) string {
	c := r.calendars[k.calendar]
	start := c.after(r.today, r.IntN(3))
	switch {
	case mayBeOpen && r.oneIn(2):
		return fmt.Sprintf(`"start":%q,"open_ended":true`, start)
	case k.rulebook == eurex && r.oneIn(8):
		return fmt.Sprintf(`"start":%q,"end":%q`, start, c.following(start.plusMonths(12)+day(3+r.IntN(5))))
	}
	return fmt.Sprintf(`"start":%q,"end":%q`, start, c.after(start, pick(r, 1, 3, 8)))
}

func (r *run) outright() {
	k := pick(r, bilateral, bilateral, bilateral, sterling, spreads, special, special, cashGC, bonds)
	book := fmt.Sprintf(`"market":%q,"isin":%q`, k.name, pick(r, k.isins...))
	if k == cashGC || k == bilateral && r.oneIn(3) {
		book = fmt.Sprintf(`"market":%q,"basket":"GC"`, k.name)
	}
	if !k.bonds {
		book += "," + r.term(k, k != spreads) + pick(r, "", "", `,"haircut":"2.5"`)
	}
	if k.rulebook == eurex && r.oneIn(2) {
		book += `,"rate_index":"ESTR"`
	}
	for range pick(r, 1, 1, 2) { // the second meets the first's rate as the going one
		buyer, seller := r.pair()
		terms := fmt.Sprintf(`%s,"rate":%q,"quantity":%d`, book, r.rate(), r.quantity())
		if k.bonds {
			terms = fmt.Sprintf(`%s,"price":%q,"quantity":%d`, book, r.price(), r.quantity())
		}
		if k.rulebook == eurex {
			r.accept(buyer, r.send("offer", `"participant":%q,"id":%d,"to":%q,"side":"offer","pre_arranged":true,%s`, seller, r.seq, buyer, terms))
		} else {
			r.cross(buyer, seller, terms, func() {})
		}
		r.allocate()
	}
}

// cross leaves nothing resting, since an order outlives the limits that let it in.
func (r *run) cross(buyer, seller, terms string, meanwhile func()) {
	r.send("order", `"participant":%q,"id":1,"side":"offer","kind":"store",%s`, seller, terms)
	meanwhile()
	r.send("order", `"participant":%q,"id":1,"side":"bid","kind":"fak",%s`, buyer, terms)
	r.send("cancel_all", `"participant":%q`, seller)
}

func (r *run) accept(firm string, offer record) {
	if offer.Order != 0 && r.send("accept_offer", `"participant":%q,"order":%d`, firm, offer.Order).Type == "rejected" {
		r.send("reject_offer", `"participant":%q,"order":%d`, firm, offer.Order)
	}
}

func (r *run) spread() {
	buyer, seller := r.pair()
	legs := r.Perm(len(euros))
	terms := fmt.Sprintf(`"market":%q,"isin":%q,"against":%q,"spread":%q,%s,"rate":%q,"quantity":%d`, spreads.name, euros[legs[0]], euros[legs[1]],
		pick(r, "par_filled", "money_filled"), r.term(spreads, false), pick(r, "-0.6", "0.05", "0.9"), r.quantity())
	lift := func() {}
	r.cross(buyer, seller, terms, func() {
		r.reference(spreads, "isin", euros[pick(r, legs...)])
		if r.setPrice(); r.oneIn(2) {
			lift = r.squeeze(spreads, buyer, seller)
		}
	})
	lift()
}

// request trades by RFQ: a buy/sell-back, or a package.
func (r *run) request() {
	firm, dealer := r.pair()
	leg := func() string {
		return fmt.Sprintf(`"market":%q,"isin":%q,%s,"contract":%q,"side":%q,"quantity":%d`, bilateral.name, pick(r, euros...),
			r.term(bilateral, false), pick(r, "classic", "buy_sell_back"), pick(r, "bid", "offer"), r.quantity()/2)
	}
	legs, rates := leg(), fmt.Sprintf(`"rate":%q`, r.rate())
	if !r.oneIn(3) {
		legs, rates = legs+`,"package":[{`+leg()+`}]`, rates+fmt.Sprintf(`,"package_rates":[%q]`, r.rate())
	}
	if sent := r.send("rfq", `"participant":%q,"to":[%q],%s`, firm, dealer, legs); sent.RFQ != 0 {
		r.accept(firm, r.send("quote_rfq", `"participant":%q,"id":%d,"rfq":%d,%s`, dealer, r.seq, sent.RFQ, rates))
	}
}

func (r *run) holdings(t *trade, quantity int64) string {
	format, isins := `{"isin":%q,"nominal":%d}`, r.Perm(len(t.market.isins))
	if t.inCash {
		format = `{"isin":%q,"cash":"%d"}`
	}
	part := pick(r, quantity, 1+r.Int64N(quantity))
	list := fmt.Sprintf(format, t.market.isins[isins[0]], part)
	if part < quantity {
		list += fmt.Sprintf(","+format, t.market.isins[isins[1]], quantity-part)
	}
	return `"securities":[` + list + `]`
}

func (r *run) allocate() {
	if t := r.live(func(t *trade) bool { return t.Basket != "" && (!t.confirmed || r.oneIn(10)) }); t != nil {
		r.send("allocate", `"participant":%q,"trade":%d,%s`, t.match.Seller, t.match.Trade, r.holdings(t, t.match.Quantity))
	}
}

func (r *run) change(t *trade) string {
	switch n := r.IntN(20); {
	case n == 0:
		return `"cancel":true`
	case n < 6:
		return fmt.Sprintf(`"quantity":%d`, r.quantity())
	case t.market.bonds:
		return fmt.Sprintf(`"price":%q`, r.price())
	case n < 10:
		return r.holdings(t, pick(r, t.last().quantity, r.quantity()))
	case n < 12:
		return fmt.Sprintf(`"end":%q`, r.calendar(t).after(r.today, r.IntN(12)))
	case n < 14: // a rate that it has already
		return fmt.Sprintf(`"rate":%q`, (*t.rate[r.today+day(r.IntN(7)-3)]).FloatString(3))
	}
	return fmt.Sprintf(`"rate":%q`, r.rate())
}

// consent is mostly answered at once, but prices and limits can move first.
func (r *run) consent() {
	t := r.live(func(t *trade) bool { return t.confirmed && (t.End == 0 || r.today <= t.Start) })
	if t == nil {
		return
	}
	change := pick(r, r.change(t), r.change(t), fmt.Sprintf(`"quantity":%d`, r.quantity()))
	if r.send("propose", `"participant":%q,"trade":%d,%s`, pick(r, t.match.Seller, t.match.Seller, t.match.Buyer), t.match.Trade, change).Type == "rejected" {
		return
	}
	if r.oneIn(3) {
		r.setPrice()
	}
	if t.proposal.Securities != nil && r.oneIn(2) || r.oneIn(10) {
		return
	}
	if r.oneIn(2) {
		defer r.squeeze(t.market, t.match.Buyer, t.match.Seller)()
	}
	r.agree(t)
}

// squeeze puts one limit, or a halt, in the way of what two firms do next. It returns what lifts that.
func (r *run) squeeze(k *market, a, b string) (lift func()) {
	if r.oneIn(2) {
		a, b = b, a
	}
	who := fmt.Sprintf(`"participant":%q,"market":%q`, a, k.name)
	kind, undo, tight := "set_limits", "set_limits", pick(r, tightLimits...)
	switch r.IntN(6) {
	case 0:
		kind, undo, who, tight = "halt_instrument", "resume_instrument", fmt.Sprintf(`"market":%q,"isin":%q`, k.name, pick(r, k.isins...)), ""
	case 1:
		kind, undo, who, tight = "set_credit", "set_credit", who+fmt.Sprintf(`,"counterparty":%q`, b), fmt.Sprintf(`,"limit":%d`, r.quantity())
	case 2, 3: // a little is left of the cap, or nothing
		used := cmp.Or(r.traded[turnover{a, k.name, r.today}], whole(0))
		tight = fmt.Sprintf(`,"max_daily_value":%q`, add(used, whole(pick(r, 1, r.quantity()/2))).FloatString(2))
	}
	r.send(kind, "%s%s", who, tight)
	return func() { r.send(undo, "%s", who) }
}

// answerOvernight accepts the proposals that were left, on a later day than they were priced for.
func (r *run) answerOvernight() {
	for _, t := range r.trades {
		if t.proposal.Proposal != 0 {
			r.agree(t)
		}
	}
}

func (r *run) agree(t *trade) {
	firm := either(t.proposal.By == "bid", t.match.Seller, t.match.Buyer)
	r.send("answer", `"participant":%q,"trade":%d,"proposal":%d,"accept":true`, firm, t.match.Trade, t.proposal.Proposal)
	t.proposal = record{}
}

func (r *run) override() {
	t := r.live(confirmed)
	if t == nil {
		return
	}
	change := r.change(t)
	switch {
	case r.oneIn(8):
		change = fmt.Sprintf(`%q:%q`, either(t.market.bonds, "settlement_date", "start"), t.Start+day(pick(r, -2, -1, 1, 2, 3)))
	case t.market.bonds:
		change += fmt.Sprintf(`,"effective":%q`, t.Start)
	case !strings.HasPrefix(change, `"end"`) && !strings.HasPrefix(change, `"cancel"`):
		change += fmt.Sprintf(`,"effective":%q`, t.Start+day(r.IntN(max(0, int(r.today-t.Start))+4)))
	}
	r.send("override", `"trade":%d,%s`, t.match.Trade, change)
}

func (r *run) terminate() {
	if t := r.live(func(t *trade) bool { return t.confirmed && t.OpenEnded }); t != nil {
		r.send("terminate", `"participant":%q,"trade":%d%s`, t.match.Buyer, t.match.Trade, pick(r, "", fmt.Sprintf(`,"end":%q`, r.today+5)))
	}
}

func (r *run) review() {
	t := r.live(confirmed)
	if t == nil {
		return
	}
	if r.oneIn(2) {
		r.send("request_review", `"participant":%q,"trade":%d`, pick(r, t.match.Buyer, t.match.Seller), t.match.Trade)
	}
	correction := fmt.Sprintf(`,"rate":%q`, r.rate())
	if t.market.bonds {
		correction = fmt.Sprintf(`,"price":%q`, r.price())
	}
	if r.oneIn(4) {
		r.send("void_trade", `"trade":%d`, t.match.Trade)
	} else {
		r.send("decide_review", `"trade":%d,"note":"off market","error":true%s`, t.match.Trade, pick(r, "", correction))
	}
}

func (r *run) setPrice() {
	r.send("set_price", `"isin":%q,"clean_price":%q`, pick(r, pick(r, markets...).isins...), r.price())
}

// setFixing is mostly yesterday's, and otherwise late or a correction.
func (r *run) setFixing() {
	r.send("set_fixing", `"rate_index":"ESTR","date":%q,"rate":"1.%03d"`, r.today-day(pick(r, 1, 1+r.IntN(8))), r.IntN(1000))
}

// tightLimits are set one at a time, so that no other hides one that is skipped.
var tightLimits = []string{
	`,"max_size":11000000`, `,"max_value":"11000000"`, `,"max_daily_value":"25000000"`, `,"min_rate":"1","max_rate":"2.5"`, `,"rate_collar":"1","price_collar":"4"`,
}

func (r *run) setLimits() {
	firm, in := fmt.Sprintf(`"participant":%q`, pick(r, firms...)), fmt.Sprintf(`"market":%q`, pick(r, markets...).name)
	r.send("set_limits", "%s%s", pick(r, firm, in, firm+","+in), pick(r, "", "", pick(r, tightLimits...)))
}

func (r *run) setCredit() {
	firm, other := r.pair()
	r.send("set_credit", `"participant":%q,"counterparty":%q,%s%s`, firm, other, pick(r, `"market":"REPO"`, `"market":"GILT"`, `"currency":"EUR"`),
		pick(r, "", fmt.Sprintf(`,"limit":%d`, 5*r.quantity())))
}

func (r *run) setReference() {
	k := pick(r, bilateral, sterling, spreads, special)
	r.reference(k, "isin", pick(r, k.isins...))
}

func (r *run) reference(k *market, field, name string) {
	r.send("set_reference", `"market":%q,%q:%q,"rate":%q`, k.name, field, name, pick(r, "0.4", "1.5", "2", "2.8"))
}

func (r *run) halt() {
	k := pick(r, bilateral, bilateral, sterling, cashGC, spreads)
	r.send(pick(r, "halt_instrument", "resume_instrument", "resume_instrument"), `"market":%q,"isin":%q`, k.name, pick(r, k.isins...))
}

// holiday spares the days on which coupons are paid, which a trade fixes at its match.
func (r *run) holiday() {
	name, d := pick(r, "TARGET", "UK"), r.today+day(1+r.IntN(6))
	for _, s := range securities {
		if s.payday <= d && d <= s.payday+1 {
			return
		}
	}
	r.send(either(r.calendars[name][d], "remove_holidays", "add_holidays"), `"calendar":%q,"dates":[%q]`, name, d)
}
