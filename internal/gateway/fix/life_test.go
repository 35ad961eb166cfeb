package fix

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

// traded returns the buyer and the seller of ten million at 2%, and the buyer's report of it.
func (r *rig) traded(symbol string) (buyer, seller *peer, report string) {
	r.do(`{"type":"change_market","market":"OTC","unwind_seconds":0}`)
	buyer, seller = r.peer("alpha", "ALPHA").logOn(), r.peer("gamma", "GAMMA").logOn()
	buyer.send("35=D|11=b|55=%s|54=1|38=10000000|40=2|44=2", symbol)
	buyer.expect("150=0")
	seller.send("35=D|11=s|55=%s|54=2|38=10000000|40=2|44=2", symbol)
	seller.until("35=AE 573=0")
	return buyer, seller, buyer.until("35=AE 573=0")
}

// report sends a TradeCaptureReport on trade 1, with all that FIX 4.4 requires of one.
func (p *peer) report(name, symbol, rate, more string) {
	p.send("35=AE|571=%s|880=1|570=N|55=%s|32=10000000|31=%s|75=20270112|60=20270112-09:00:00|%s|552=1|54=1|37=NONE", name, symbol, rate, more)
}

func TestANewRateByConsent(t *testing.T) {
	buyer, seller, first := newRig(t).traded(bilateral)
	buyer.report("same", bilateral, "2", "487=2")
	buyer.expect("35=AR 571=same 939=1")
	buyer.report("higher", bilateral, "3", "487=2|856=0|917=20270121")
	buyer.expect("35=AR 571=higher 939=0")
	buyer.expect("35=AE 571=P1 856=0 573=1 31=3 !921 572=" + valueOf(first, "571"))

	// A session hears of proposals only once it has asked to.
	seller.catchUp()
	seller.send("35=AD|568=s|569=0|263=1")
	seller.expect("35=AQ 748=2 263=1")
	seller.expect("35=AE 487=0")
	seller.expect("35=AE 571=P1 856=1 31=3")
	seller.report("yes", bilateral, "3", "487=2|856=2|572=P1")
	seller.expect("35=AR 571=yes 939=0")
	buyer.expect("35=AE 856=2 572=P1")
	// The repo has not started, so 9,000,000 earns 3% for all 7 days of 360: 5,250.
	changed := buyer.expect("35=AE 487=2 573=0 !856 31=3 58=consent 921=9000000.00 922=9005250.00 572=" + valueOf(first, "571"))

	seller.until("35=AE 58=consent")
	seller.report("undo", bilateral, "3", "487=1")
	buyer.expect("35=AE 571=P2 856=1 487=1")
	buyer.report("no", bilateral, "3", "487=1|856=3|572=P2")
	buyer.expect("35=AR 939=0")
	buyer.expect("35=AE 856=3 572=P2")
	buyer.do(`{"type":"void_trade","trade":1}`)
	buyer.expect("150=H")
	buyer.expect("35=AE 487=1 !856 572=" + valueOf(changed, "571"))
}

const otherISIN = "DE0001135275"

func (r *rig) addOtherBond() {
	r.do(`{"type":"add_security","isin":%q,"markets":["OTC","LCH"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2022-02-15","maturity_date":"2032-02-15"}`, otherISIN)
	r.do(`{"type":"set_price","isin":%q,"clean_price":"75"}`, otherISIN)
}

func TestASubstitution(t *testing.T) {
	const other = otherISIN
	r := newRig(t)
	r.addOtherBond()
	buyer, seller, _ := r.traded(bilateral)
	seller.report("swap", bilateral, "2", "487=2|711=1|311="+other+"|879=12000000")
	seller.expect("35=AR 939=0")
	buyer.report("yes", bilateral, "2", "487=2|856=2|572=P1")
	// 12,000,000 at 75 is the same 9,000,000.
	buyer.until("35=AE 58=consent 55=OTC/" + other + term + " 48=" + other + " 32=12000000 921=9000000.00")
}

func TestNoticeOnAnOpenRepo(t *testing.T) {
	open := "OTC/" + isin + "/20270114-OPEN"
	buyer, seller, _ := newRig(t).traded(open)
	buyer.report("end", open, "2", "487=2|856=4|917=20270121")
	buyer.expect("35=AR 571=end 939=0")
	for _, p := range []*peer{buyer, seller} {
		p.expect("35=AE 487=2 58=notice 55=" + bilateral + " 917=20270121 788=2 922=9003500.00")
	}
}

func TestAnAddressedOffer(t *testing.T) {
	r := newRig(t)
	maker, taker, copied := r.peer("alpha", "ALPHA").logOn(), r.peer("gamma", "GAMMA").logOn(), r.peer("gamma", "GAMMA")
	copied.target = dropCopyCompID
	copied.logOn().quiet()
	taker.quiet()
	maker.send("35=S|117=o|55=%s|132=2|134=10000000|453=1|448=GAMMA|447=D|452=17", special)
	maker.expect("35=8 11=o 150=0")
	taker.expect("35=S 117=O1 132=2")
	taker.send("35=AJ|693=part|117=O1|694=1|55=%s|54=2|38=5000000|44=2", special)
	taker.expect("35=j 379=part")
	taker.send("35=AJ|693=t|11=order|117=O1|694=1|55=%s|54=2|38=10000000|44=2", special)
	taker.until("150=F 11=order 693=t 39=2 37=T1")
	maker.expect("150=F 11=o 39=2")
	copied.expect("150=F 11=t 37=T1 448=gamma")
}

func TestTheStatusOfATakeIsFilled(t *testing.T) {
	r := newRig(t)
	r.do(`{"type":"quote","participant":"BETA","id":1,"market":"EUREX","isin":%q,"tenor":"SPOT1W","side":"bid","rate":"2","quantity":25000000}`, isin)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=AJ|693=t|117=Q1|694=1|55=%s|38=10000000|44=2", special)
	p.expect("11=t 37=T1 150=F 39=2 14=10000000")
	p.expect("35=AE 37=T1")
	p.logOut()
	p.reset().send("35=H|11=t|54=2")
	p.expect("11=t 37=T1 150=I 39=2 14=10000000")
}

func TestASpread(t *testing.T) {
	const spread = cleared + "/spread=par_filled/against=" + otherISIN
	r := newRig(t)
	r.addOtherBond()
	r.do(`{"type":"change_market","market":"LCH","functions":["order_book","spread"]}`)
	r.do(`{"type":"set_reference","market":"LCH","isin":%q,"rate":"2"}`, otherISIN)
	buyer, seller := r.peer("alpha", "ALPHA").logOn(), r.peer("gamma", "GAMMA").logOn()
	buyer.send("35=D|11=b|55=%s|54=1|38=50000000|40=2|44=0.1", spread)
	buyer.expect("150=0 55=" + spread)
	seller.send("35=D|11=s|55=%s|54=2|38=50000000|40=2|44=0.1", spread)
	buyer.expect("150=F 39=2 31=0.1 14=50000000")
	buyer.expect("35=AE 880=1 55=" + cleared + " 552=1|54=1")
	buyer.expect("35=AE 880=2 55=LCH/" + otherISIN + term + " 31=2 552=1|54=2")
	buyer.quiet()
}

func TestMassCancelAndStatusByMarketAndInstrument(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	for n, order := range []string{cleared + "|54=1|44=2", cleared + "|54=2|44=1", "LCH/GC:DE" + term + "|54=1|44=2", bilateral + "|54=1|44=2", "OTC/" + isin + "/SN|54=1|44=2"} {
		p.send("35=D|11=%d|55=%s|38=50000000|40=2", n, order)
		p.expect("150=0")
	}
	p.send("35=AF|584=m|585=6|336=OTC")
	p.expect("911=2 11=3")
	p.expect("911=2 11=4")
	for request, cause := range map[string]string{"530=1": "532=1", "530=6": "532=6", "530=6|336=NOWHERE": "532=6", "530=1|48=DE0001135275|22=4": "532=1"} {
		p.send("35=q|11=slip|%s", request)
		p.expect("35=r 531=0 " + cause)
	}
	for _, step := range []struct {
		request string
		order   int
	}{{"530=1|55=LCH/" + isin + "|54=2", 1}, {"530=1|55=" + bilateral, 3}, {"530=6|336=OTC", 4}, {"530=1|55=[N/A]|48=" + isin + "|22=4", 0}, {"530=7", 2}} {
		p.send("35=q|11=some|%s", step.request)
		p.expect(fmt.Sprintf("150=4 11=%d", step.order))
		require.Equal(t, step.request[4:5], valueOf(p.expect("35=r 533=1"), "531"))
	}
}

func TestADropCopyIsToldWhyAnOrderIsRestated(t *testing.T) {
	r := newRig(t)
	p := r.peer("beta", "BETA")
	p.target = dropCopyCompID
	p.logOn().quiet()
	r.beta("LCH", "offer", "2", 10)
	p.expect("150=0 !11 448=operator")
	r.do(`{"type":"amend","participant":"BETA","id":1,"quantity":5000000}`)
	p.expect("150=D 378=99 38=5000000")
}

func TestAStandardAllocationNamesTheFill(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	r.do(`{"type":"order","participant":"BETA","id":99,"market":"LCH","basket":"DE","tenor":"SPOT1W","side":"bid","kind":"fas","rate":"2","quantity":50000000}`)
	p.send("35=D|11=gc|55=LCH/GC:DE%s|54=2|38=50000000|40=2|44=2", term)
	fill, first := p.until("150=F"), p.expect("35=AE 573=1")
	p.send("35=J|70=a|71=0|626=1|857=1|73=1|11=gc|124=1|32=50000000|17=%s|54=2|55=LCH/GC:DE|711=1|311=%s|879=50000000|53=50000000|6=2|75=20270112", valueOf(fill, "17"), isin)
	require.NotEmpty(t, valueOf(p.expect("35=P 87=0"), "60"))
	p.expect("35=AE 487=2 572=" + valueOf(first, "571"))
	p.send("35=R|131=ask|146=1|55=OTC/%s|916=20270114|917=20270121|54=2|38=10000000|453=1|448=BETA|452=17", isin)
	p.expect("35=AI 55=" + bilateral)
	p.send("35=Z|131=ask|117=R1|298=1")
	p.expect("35=AG 146=1|55=" + bilateral)
}
