package fix

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// catchUp returns once the session has seen all that the venue has done, since the venue's refusal comes after that.
func (p *peer) catchUp() {
	p.Helper()
	p.send("35=D|11=probe%d|55=NOWHERE/%s|54=1|38=1000000|40=2|44=2", len(p.sent), isin+term)
	p.expect("35=8 150=8")
}

func TestTheSecurityListFollowsWhatIsMended(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	list := func(want string) string {
		t.Helper()
		p.catchUp()
		p.send("35=x|320=list|559=4")
		return p.expect("35=y 560=0 893=Y " + want)
	}
	list("146=5 541=20320215")

	r.do(`{"type":"delist_security","isin":%q,"markets":["OTC"]}`, isin)
	p.expect("35=f 326=18 55=OTC/" + isin)
	require.NotContains(t, list("146=4"), "OTC")

	r.do(`{"type":"correct_security","isin":%q,"maturity_date":"2033-02-15","coupon":"1.5"}`, isin)
	require.NotRegexp(t, "20320215|OTC", list("146=4 541=20330215 223=1.5"))

	r.do(`{"type":"retire_market","market":"LCH"}`)
	p.expect("35=h 336=LCH 340=3")
	p.catchUpPast()
	require.NotContains(t, list("146=2"), "LCH")

	r.do(`{"type":"correct_security","isin":%q,"coupon":"2"}`, isin)
	require.NotContains(t, list("146=2 223=2"), "LCH", "a correction does not bring a retired market back")

	r.do(`{"type":"admit","market":"OTC","isins":[%q]}`, isin)
	list("146=3 55=OTC/" + isin + "|48=" + isin + "|22=4|541=20330215")

	r.do(`{"type":"delist_security","isin":%q}`, isin)
	p.catchUpPast()
	require.NotContains(t, list("320=list"), isin)
}

func TestARepoThatIsOpenAgainIsNotForgotten(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.do(`{"type":"change_market","market":"OTC","unwind_seconds":0}`)
	r.do(`{"type":"order","participant":"BETA","id":1,"market":"OTC","isin":%q,"start":"2027-01-14","open_ended":true,"side":"offer","kind":"fas","rate":"2","quantity":2000000}`, isin)
	for _, name := range []string{"reopened", "reversed"} {
		p.send("35=D|11=%s|55=OTC/%s/20270114-OPEN|54=1|38=1000000|40=2|44=2", name, isin)
		p.expect("150=0")
		p.expect("150=F 788=4")
		p.expect("35=AE 573=0")
	}

	// A reversal ends each on 15 January. The first is open again once its opposite is void.
	r.do(`{"type":"void_trade","trade":1,"settled":true}`)
	p.until("35=AE 880=3 487=0 917=20270115")
	r.do(`{"type":"void_trade","trade":2,"settled":true}`)
	p.until("35=AE 880=4 487=0")
	r.do(`{"type":"void_trade","trade":3}`)
	p.until("35=AE 880=3 487=1")
	p.until("35=AE 880=1 487=2 788=4")
	p.catchUp()

	p.hangUp()
	p.sweep(0, "20270601")
	p.send("35=AD|568=all|569=0")
	p.expect("35=AQ 748=3")
	p.expect("35=AE 880=1 487=0 788=4")
	p.expect("35=AE 880=1 487=2 917=20270115")
	p.expect("35=AE 880=1 487=2 788=4")
}
