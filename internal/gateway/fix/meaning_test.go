package fix

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// No field that changes a request's meaning is taken in silence.

func TestFieldsThatNameAnotherBookAreRefused(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	const dates = "|916=20270114|917=20270121"
	for book, cause := range map[string]string{
		"55=" + isin + "|48=" + otherISIN + "|22=4|100=LCH" + dates: "SecurityID (48)",
		"55=" + isin + "|100=LCH|207=OTC" + dates:                   "SecurityExchange (207)",
		"55=" + cleared + "|100=OTC":                                "ExDestination (100)",
		"55=" + cleared + "|386=1|336=OTC":                          "TradingSessionID (336)",
	} {
		p.send("35=D|11=x|%s|54=1|38=1000000|40=2|44=2", book)
		require.Contains(t, p.expect("150=8"), cause)
	}
	p.send("35=D|11=x|55=%s|207=XFRA|54=1|38=1000000|40=2|44=2", cleared)
	p.expect("150=0")
}

func TestAReplaceKeepsToItsOrdersTermsAndMayChangeItsAccount(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=D|11=x|55=%s|54=1|38=20000000|40=2|44=2|110=2000000|111=5000000|1=first|528=P", cleared)
	p.expect("150=0")
	for more, cause := range map[string]string{
		"788=4": "(788)", "898=102": "(898)", "167=BUYSELL": "(167)", "1300=OTC": "(1300)", "100=OTC": "(100)", "64=20270115": "(64)", "110=0": "(110)", "111=0": "(111)",
	} {
		p.send("35=G|11=no|41=x|44=2.1|1=refused|%s", more)
		require.Contains(t, p.expect("35=9 39=0 !1"), cause)
	}
	p.send("35=G|11=y|41=x|55=%s|44=2.1|788=2|64=20270114|1=second", cleared)
	p.expect("150=5 1=second 528=P")
	r.beta("LCH", "offer", "2.1", 5)
	p.expect("150=F 1=second")
}

func TestSecurityExchangeAndSideNarrowARequest(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	r.beta("LCH", "offer", "2", 1)
	p.buy("filled")
	p.until("35=AE")
	p.send("35=AD|568=sold|569=1|54=2")
	p.expect("35=AQ 748=0")

	p.buy("cleared")
	p.send("35=D|11=bilateral|55=%s|54=1|38=1000000|40=2|44=2", bilateral)
	p.until("11=bilateral 150=0")
	p.send("35=q|11=one|530=1|55=%s|207=OTC", isin)
	p.expect("150=4 11=bilateral")
	p.expect("35=r 533=1")
	p.send("35=q|11=any|530=1|55=%s|207=XFRA", isin)
	p.expect("150=4 11=cleared")
}

func TestACounterForTheOtherSideIsRefused(t *testing.T) {
	r := newRig(t)
	maker, taker := r.peer("alpha", "ALPHA").logOn(), r.peer("gamma", "GAMMA").logOn()
	taker.quiet()
	maker.send("35=S|117=o|55=%s|132=2|134=10000000|453=1|448=GAMMA|452=17", special)
	taker.expect("35=S 117=O1")
	taker.send("35=AJ|693=buys|117=O1|694=2|54=1|44=1.9")
	require.Contains(t, taker.expect("35=j 379=buys"), "Side (54)")
	taker.send("35=AJ|693=sells|117=O1|694=2|54=2|44=1.9")
	taker.until("150=0 11=sells 54=2")
}

func TestAChangeTakesNoDateThatItWouldNotKeep(t *testing.T) {
	open := "OTC/" + isin + "/20270114-OPEN"
	buyer, _, _ := newRig(t).traded(open)
	buyer.report("notice", bilateral, "2", "487=2|856=4")
	require.Contains(t, buyer.expect("35=AR 939=1"), "EndDate (917)")
	buyer.report("later", open, "3", "487=2|64=20270119")
	require.Contains(t, buyer.expect("35=AR 939=1"), "SettlDate (64)")
	buyer.report("repeats", open, "3", "487=2|64=20270114")
	buyer.expect("35=AR 939=0")
}
