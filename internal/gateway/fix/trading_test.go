package fix

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestAnOrdersLife(t *testing.T) {
	r := newRig(t)
	p, dropCopy := r.peer("alpha", "ALPHA").logOn(), r.peer("auditor", "ALPHA")
	dropCopy.target = dropCopyCompID
	dropCopy.logOn().quiet()

	p.send("35=D|11=one|55=LCH/%s/SPOT1W|54=1|38=30000000.00|40=2|44=2|423=24|453=2|448=ann|452=12|448=vwap|452=12|2376=22", isin)
	p.expect("35=8 11=one 37=1 150=0 39=0 55=" + cleared + " 916=20270114 917=20270121 788=2 151=30000000 14=0")
	r.beta("LCH", "offer", "2", 10)
	// 9,000,000 x 2% x 7/360 is 3,500.
	fill := p.expect("35=8 11=one 150=F 39=1 32=10000000 31=2 14=10000000 151=20000000 921=9000000.00 922=9003500.00 920=3500.00 880=1 !448")
	p.expect("35=AE 880=1 573=0 487=0 552=1|54=1|37=1|11=one|1=ALPHA 921=9000000.00")

	p.send("35=G|11=two|41=one|55=%s|54=1|38=40000000|44=2.1", cleared)
	p.expect("35=8 11=two 41=one 150=5 39=1 38=40000000 44=2.1 151=30000000")
	r.beta("LCH", "offer", "2.1", 10)
	p.expect("35=8 11=two 150=F 14=20000000 6=2.05")
	p.expect("35=AE 880=2")

	r.do(`{"type":"void_trade","trade":1}`)
	p.expect("35=8 150=H 19=" + valueOf(fill, "17") + " 32=10000000 14=10000000 6=2.1 38=30000000 151=20000000")
	p.expect("35=AE 880=1 487=1")
	p.send("35=G|11=three|41=two|38=25000000")
	p.expect("35=8 150=5 38=25000000 151=15000000")
	p.send("35=H|11=one|54=1|790=s")
	p.expect("35=8 150=I 790=s 11=three 39=1")
	p.send("35=AF|584=m|585=7")
	p.expect("35=8 150=I 584=m 911=1 37=1")
	p.send("35=F|11=four|41=three")
	p.expect("35=8 11=four 41=three 150=4 39=4 151=0 14=10000000")
	p.send("35=F|11=five|41=four")
	p.expect("35=9 11=five 41=four 39=4 102=0 434=1")
	p.send("35=AF|584=n|585=7")
	p.expect("35=8 584=n 911=0")
	p.send("35=AD|568=all|569=0")
	p.expect("35=AQ 748=3")
	p.expect("35=AE 880=1 487=0 570=Y 568=all")

	dropCopy.expect("35=8 37=1 150=0 11=one 453=2|448=ann|447=D|452=12|448=vwap|447=D|452=12|2376=22")
	dropCopy.expect("35=8 150=F 17=" + valueOf(fill, "17") + " 922=9003500.00")
	dropCopy.expect("35=AE 880=1 11=one")
	dropCopy.expect("35=8 150=5 11=two 41=one 448=alpha")
	require.NotContains(t, strings.Join(append(p.received, dropCopy.received...), ""), "BETA", "a cleared market is anonymous")
	for _, event := range r.events() {
		if accepted, ok := event.(*message.Accepted); ok && accepted.Participant == "ALPHA" {
			require.Equal(t, message.Author{Trader: "ann", Algorithm: "vwap", ClientOrderID: "one"}, accepted.Author)
		}
	}
}

func TestKindsOfOrder(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	order := func(id, more string) { p.send("35=D|11=%s|55=%s|54=2|38=20000000|40=2|44=-0.25|%s", id, cleared, more) }
	order("ioc", "59=3")
	p.expect("150=0 59=3 44=-0.25")
	p.expect("11=ioc 150=4 58=unfilled")
	order("fok", "59=4")
	p.expect("150=0 59=4")
	p.expect("11=fok 150=4")
	order("hidden", "111=5000000|110=2000000")
	p.expect("150=0 111=5000000 110=2000000")
	order("whole", "18=G")
	p.expect("150=0 18=G")
	order("store", "18=6")
	p.send("35=F|11=at once|41=store")
	p.expect("150=0 18=6")
	p.expect("41=store 150=4")
	p.send("35=q|11=all|530=7")
	p.expect("11=hidden 150=4")
	p.expect("11=whole 150=4")
	p.expect("35=r 11=all 531=7 533=2")

	r.do(`{"type":"order","participant":"BETA","id":1,"market":"BONDS","isin":%q,"side":"offer","kind":"fas","price":"90.5","quantity":10000000}`, isin)
	p.send("35=D|11=bond|55=BONDS/%s|54=1|38=10000000|40=2|44=90.5", isin)
	p.expect("150=0 423=1 !788")
	p.expect("150=F 39=2 118=9050000.00 64=20270114 !921")
}

func TestRefusalsNameTheirCause(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	long := strings.Repeat("𝄞", 62) + "=;"
	p.send("35=D|11=%s|55=%s|54=1|38=10000000|40=2|44=2", long, cleared)
	p.expect("150=0 11=" + long)
	good := "|55=" + cleared + "|54=1|38=10000000|40=2|44=2"
	for request, cause := range map[string]string{
		"35=D|11=" + long + good:                                          "has been used",
		"35=D|11=x" + long + good:                                         "at most 64 characters",
		"35=D|11=a\nb" + good:                                             "printable",
		"35=D|11=a" + good + "|916=20270230":                              "StartDate (916)",
		"35=D|11=b" + good + "|916=20270115|917=20270121":                 "do not repeat it",
		"35=D|11=c" + good + "|423=1":                                     "PriceType (423) is 24",
		"35=D|11=d" + good + "|18=G|59=3":                                 "only rests",
		"35=D|11=e" + good + ".00000000001":                               "Price (44)",
		"35=D|11=f" + good + "|99=1":                                      "tag 99 is not served",
		"35=D|11=g|55=" + cleared + "|54=1|38=10000000.5|40=2|44=2":       "OrderQty (38)",
		"35=D|11=h|55=" + cleared + "|54=1|38=0|40=2|44=2":                "|150=8|",
		"35=D|11=i|55=" + cleared + "|54=1|38=5|40=2|44=2":                "|103=13|",
		"35=D|11=j|55=" + cleared + "|54=1|38=10000000|40=1|44=2":         "OrdType (40) is not served",
		"35=D|11=k|55=NO%01WHERE/" + isin + "|54=1|38=10000000|40=2|44=2": "control character",
		"35=D|11=l|55=NOWHERE/" + isin + "|54=1|38=10000000|40=2|44=2":    "|103=1|",
		"35=G|11=m|41=" + long + "|54=2|44=2":                             "Side (54) is not the order's",
		"35=G|11=n|41=" + long + "|111=5000000|44=2":                      "MaxFloor (111)",
		"35=F|11=o|41=unheard of":                                         "|102=1|",
		"35=Q|880=first":                                                  "TrdMatchID (880)",
		"35=AI|131=a|117=b|297=0":                                         "|380=3|",
	} {
		p.send("%s", request)
		require.Contains(t, p.next(), cause, request)
	}
	p.send("35=AF|584=m|585=7")
	p.expect("911=1 38=10000000 44=2 54=1")
}

func TestAllocationAndUnwinding(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	r.do(`{"type":"order","participant":"BETA","id":99,"market":"LCH","basket":"DE","tenor":"SPOT1W","side":"bid","kind":"fas","rate":"2","quantity":50000000}`)
	p.send("35=D|11=gc|55=LCH/GC:DE|916=20270114|917=20270121|54=2|38=50000000|40=2|44=2")
	p.expect("150=0 55=LCH/GC:DE" + term)
	require.NotEmpty(t, valueOf(p.expect("150=F 39=2 !921"), "20003"))
	p.expect("35=AE 573=1")
	p.send("35=J|70=short|71=0|880=1|711=1|311=%s|879=25000000", isin)
	p.expect("35=P 70=short 87=1 1328=allocation")
	p.send("35=J|70=whole|71=0|880=1|711=1|311=%s|879=50000000", isin)
	p.expect("35=P 70=whole 87=0")
	p.expect("35=AE 573=0 487=2 48=" + isin + " 921=45000000.00 922=45017500.00")
	p.send("35=J|70=again|71=0|880=1|711=1|311=%s|879=50000000", isin)
	p.expect("35=P 70=again 87=0")
	withdrawn := valueOf(p.expect("35=AE 573=0 487=1 48="+isin), "1903")
	require.NotEqual(t, withdrawn, valueOf(p.expect("35=AE 573=0 487=0 921=45000000.00"), "1903"))

	r.beta("OTC", "bid", "2", 10)
	p.send("35=D|11=otc|55=%s|54=2|38=10000000|40=2|44=2", bilateral)
	p.expect("150=0")
	require.NotEmpty(t, valueOf(p.expect("150=F 448=BETA|447=D|452=17 921=9000000.00"), "20002"))
	p.expect("35=AE 573=1 552=2 54=1|37=NONE|1=BETA")
	p.send("35=Q|880=2")
	p.expect("150=H 39=4 14=0 58=match_rejected")
	p.expect("35=AE 487=1")

	// Every message with a group must come out of a resend as it went in.
	p.send("35=2|7=2|16=0")
	for _, first := range p.received {
		again, err := p.read()
		require.NoError(t, err)
		_, wanted, _ := strings.Cut(first[:len(first)-len("10=000|")], "|56=ALPHA|")
		require.Contains(t, again, wanted)
	}
}

func TestQuotesAndTakes(t *testing.T) {
	r := newRig(t)
	maker, taker := r.peer("alpha", "ALPHA").logOn(), r.peer("beta", "BETA").logOn()
	unregistered := r.peer("gamma", "GAMMA").logOn("|1603=home made")
	maker.send("35=S|117=q|55=%s|132=2|134=25000000", special)
	maker.expect("35=8 11=q 150=0 54=1")
	taker.send("35=V|262=md|263=0|146=1|55=EUREX")
	taker.expect("35=W 268=1|269=0|270=2|271=25000000|299=Q1")
	unregistered.send("35=AJ|693=t|117=Q1|694=1|38=10000000|44=2")
	unregistered.expect("35=j 379=t 1328=not_entitled")
	taker.send("35=AJ|693=moved|117=Q1|694=1|38=10000000|44=2.01")
	taker.expect("35=j 379=moved 1328=changed")
	taker.send("35=AJ|693=t|117=Q1|694=1|38=10000000|44=2")
	taker.expect("35=8 11=t 150=F 39=2 54=2 922=9003500.00")
	maker.expect("35=8 11=q 150=F 39=1 151=15000000")
	maker.expect("35=AE")
	maker.send("35=F|11=pull|41=q")
	maker.expect("150=4 41=q")
}

func TestATwoSidedQuote(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=S|117=small|55=%s|132=2|134=25000000|133=1.9|135=5", special)
	p.expect("35=j 379=small 1328=size")
	p.send("35=S|117=q|55=%s|132=2|134=25000000|133=1.9|135=15000000", special)
	p.expect("11=q 150=0 37=1 54=1 44=2 38=25000000")
	p.expect("11=q 150=0 37=2 54=2 44=1.9 38=15000000")
	r.do(`{"type":"take","participant":"BETA","order":2,"rate":"1.9","quantity":10000000}`)
	p.expect("11=q 150=F 54=2 151=5000000")
	p.expect("35=AE")
	p.send("35=F|11=which|41=q")
	require.Contains(t, p.expect("35=9"), "Side (54) is missing")
	p.send("35=F|11=bid|41=q|54=1")
	p.expect("150=4 37=1")

	p.logOut()
	p.reset()
	p.send("35=AF|584=m|585=7")
	p.expect("911=1 37=2")
	p.send("35=F|11=offer|41=q|54=2")
	p.expect("150=4 37=2 14=10000000")
}

func TestRequestForQuote(t *testing.T) {
	r := newRig(t)
	asker, dealer, other := r.peer("alpha", "ALPHA").logOn(), r.peer("beta", "BETA").logOn(), r.peer("gamma", "GAMMA").logOn()
	dealer.quiet()
	other.quiet()
	asker.send("35=R|131=ask|146=1|55=%s|54=2|38=10000000|453=1|448=BETA|452=17", bilateral)
	asker.expect("35=AI 131=ask 117=R1")
	dealer.expect("35=R 131=R1 55=" + bilateral + "|54=2|38=10000000 448=ALPHA")
	dealer.send("35=S|117=wrong side|131=R1|55=%s|133=2.1|135=10000000", bilateral)
	dealer.expect("35=j 1328=invalid")
	dealer.send("35=S|117=q|131=R1|55=%s|132=2.1|134=10000000", bilateral)
	dealer.expect("35=8 11=q 150=0 54=1")
	asker.expect("35=S 117=O1 131=ask 132=2.1 134=10000000")
	asker.send("35=AJ|693=better|117=O1|694=2|44=2")
	asker.expect("35=Z 117=O1")
	asker.expect("35=8 11=better 150=0 54=2 55=" + bilateral)
	dealer.expect("35=8 11=q 150=4")
	dealer.expect("35=S 117=O2 133=2")
	dealer.send("35=AJ|693=done|117=O2|694=1")
	for _, p := range []*peer{asker, dealer} {
		var fills []string
		for text := ""; valueOf(text, "35") != "AE"; {
			if text = p.next(); valueOf(text, "150") == "F" {
				fills = append(fills, valueOf(text, "11")+" "+valueOf(text, "39")+" "+valueOf(text, "922"))
			}
		}
		require.Equal(t, []string{map[*peer]string{asker: "better", dealer: "done"}[p] + " 2 9003500.00"}, fills)
	}
	other.quiet()

	other.send("35=R|131=mine|146=1|55=%s|54=1|38=10000000|453=1|448=BETA|452=17", bilateral)
	other.expect("35=AI 117=R2")
	other.send("35=Z|131=mine|298=5")
	other.expect("35=AG 131=mine 58=requested")
}

func TestSecuritiesAndMarketData(t *testing.T) {
	r := newRig(t)
	p := r.peer("auditor", "ALPHA").logOn()
	p.send("35=x|320=list|559=4")
	p.expect("35=y 320=list 560=0 146=5 55=LCH/" + isin + "|48=" + isin + "|22=4|541=20320215 55=LCH/GC:DE 893=Y")
	p.send("35=V|262=full|263=1|264=1|267=1|269=1|146=1|55=%s", cleared)
	p.expect("35=W 262=full 268=0")
	r.beta("LCH", "offer", "2", 10)
	p.expect("35=W 262=full 55=" + cleared + " 268=1|269=1|270=2|271=10000000")
	p.send("35=V|262=full|263=2")
	p.send("35=V|262=steps|263=1|265=1|146=1|55=LCH/%s", isin)
	p.expect("35=W 262=steps 268=1")
	r.beta("LCH", "offer", "2", 5)
	p.expect("35=X 262=steps 279=1|269=1|55=" + cleared + "|270=2|271=15000000")
	r.do(`{"type":"cancel","participant":"BETA","id":2}`)
	p.expect("35=X 279=1 271=10000000")

	taker := r.peer("gamma", "GAMMA").logOn()
	taker.send("35=D|11=a|55=%s|54=1|38=10000000|40=2|44=2", cleared)
	both := p.next() + p.next() // the trade feed and depth do not wait for each other
	require.Contains(t, both, "|279=0|269=2|278=1|55="+cleared+"|270=2|271=10000000|")
	require.Contains(t, both, "|279=2|269=1|")
	r.do(`{"type":"void_trade","trade":1}`)
	p.expect("35=X 279=2|269=2|278=1")
	require.NotRegexp(t, "BETA|GAMMA", strings.Join(p.received, ""))
}

func TestANameIsFoundWithoutTheFilter(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.buy("a")
	p.expect("150=0")
	p.session().take(func(t *turn) { t.names.add("one too many", 1) })
	p.buy("b")
	p.expect("150=0")
	for _, name := range []string{"a", "b"} {
		p.buy(name)
		p.expect("150=8 103=6")
	}
}

func TestSymbols(t *testing.T) {
	for symbol, book := range map[string]message.Book{
		"A%2FB%3D%25/GC:X Y/SN": {Market: "A/B=%", Basket: "X Y", Tenor: "SN"},
		"M/" + isin:             {Market: "M", ISIN: isin},
		"M/" + isin + "/19000101-OPEN/contract=securities_lending/haircut=2/index=ESTR/against=DE": {
			Market: "M", ISIN: isin, Start: 1, OpenEnded: true, Contract: message.SecuritiesLending, Haircut: 2e10, RateIndex: message.ESTR, Against: "DE",
		},
	} {
		require.Equal(t, symbol, symbolOf(&book))
		parsed, err := parseSymbol(symbol)
		require.NoError(t, err)
		require.Equal(t, book, parsed)
	}
	for _, bad := range []string{"M//SN", "M/I/SN/SN", "M/I/20270114-soon", "M/I/SN/spread=wide", "M/I/SN/extend=soon", "M%"} {
		_, err := parseSymbol(bad)
		require.Error(t, err, bad)
	}
}
