package fix

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestAGatewayWithAnEmptyDirectoryRebuildsTheSession(t *testing.T) {
	r := newRig(t)
	p, other := r.peer("alpha", "ALPHA").logOn(), r.peer("alpha", "ALPHA")
	other.header = "50=another desk|"
	other.logOn().send("35=D|11=theirs|55=%s|54=1|38=1000000|40=2|44=3", cleared)
	other.expect("150=0 37=1")
	r.beta("LCH", "offer", "2.2", 1)
	r.beta("LCH", "offer", "2.1", 10)
	p.buy("done")
	p.until("11=done 150=F 39=2")
	p.send("35=D|11=x|55=%s|54=1|38=30000000|40=2|44=2", cleared)
	p.until("11=x 150=F 6=2.1")
	p.send("35=G|11=y|41=x|38=40000000")
	p.until("150=5")
	p.send("35=S|117=q|55=%s|132=2|134=25000000|133=1.9|135=15000000", special)
	p.send("35=S|117=o|55=%s|132=2|134=10000000|453=1|448=BETA|452=17", special)
	p.until("11=o 150=0")
	p.hangUp()

	r.startGateway(Config{})
	p.expected = 1
	p.logOn().expect("35=j 379=done 380=1")
	p.expect("35=j 379=x")
	p.expect("150=I 11=y 39=1")
	p.expect("150=I 11=q 39=0")
	p.expect("150=I 11=o 39=0")
	p.send("35=AF|584=m|585=7")
	p.expect("911=4 11=y 37=5 38=40000000 14=10000000 151=30000000 6=2.1 55=" + cleared)
	p.expect("11=q 54=1")
	p.expect("11=q 54=2")
	p.expect("11=o")
	p.send("35=H|11=done|54=1")
	p.expect("35=j 379=done")
	p.buy("y")
	p.expect("150=8 103=6 39=1")

	r.do(`{"type":"void_trade","trade":2}`)
	p.expect("150=H 11=y 14=0 151=30000000")
	p.expect("35=AE 880=2 487=1")
	p.send("35=F|11=c|41=x|37=5")
	p.expect("150=4 11=c 41=y")
	p.send("35=F|11=d|41=q|54=2")
	p.expect("150=4 54=2")
	p.send("35=F|11=e|41=o")
	p.expect("150=4 41=o")
	p.send("35=AD|568=all|569=0|880=1")
	p.expect("35=AQ 748=1")
	p.expect("35=AE 880=1 32=1000000 31=2.2")
	p.buy("new")
	p.expect("11=new 150=0")

	copied := r.peer("auditor", "ALPHA")
	copied.target = dropCopyCompID
	copied.logOn().send("35=H|11=theirs|54=1")
	copied.expect("150=I 39=0 37=1")
}

// An order, a replace and a cancel go to the venue before their records are synced.
func TestRequestsThatAPowerCutForgotAreNotCarriedOutTwice(t *testing.T) {
	r, disk, dir := newVenue(t), vfs.NewCrashableMem(), t.TempDir()
	r.startGateway(Config{Dir: dir, fs: disk})
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("old")
	p.expect("150=0")
	synced, release := disk.CrashClone(vfs.CrashCloneCfg{}), p.holdSyncs()
	p.buy("a")
	p.send("35=D|11=small|55=%s|54=1|38=5|40=2|44=2", cleared)
	p.send("35=G|11=b|41=a|38=2000000")
	p.send("35=F|11=c|41=old")
	r.eventually(func() bool { return r.count(isOf[*message.Cancelled]) == 1 })
	require.NoError(t, p.conn.Close())
	release()
	r.stopGateway()

	r.startGateway(Config{Dir: dir, fs: synced})
	p.logOn().expect("150=0 11=a")
	p.expect("150=5 11=b 41=a 38=2000000")
	p.expect("150=4 11=c 41=old")
	p.expect("150=I 11=b")
	p.expect("150=8 11=small 39=8")
	p.expect("150=I 11=b")
	p.expect("150=I 11=c 39=4")
	p.buy("d")
	p.expect("150=0 11=d 37=3")
	require.Equal(t, 1, r.count(isOf[*message.Amended]))
}

func TestUnderTheFirstRulesARequestIsSyncedBeforeItLeaves(t *testing.T) {
	t.Parallel()
	r := newVenueOn(t, underFirstRules(t, "venue"), "venue")
	r.startGateway(Config{})
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	release := p.holdSyncs()
	p.buy("a")
	r.eventually(func() (waits bool) {
		p.session().take(func(t *turn) { waits = len(t.link.ready) == 1 })
		return waits
	})
	require.Zero(t, r.count(isOf[*message.Accepted]))
	release()
	p.expect("150=0 37=1")
	p.send("35=q|11=some|530=6|336=LCH")
	require.Contains(t, p.expect("35=r 531=0"), "rule version 2")
	p.hangUp()

	r.startGateway(Config{})
	p.reset().send("35=F|11=c|41=a|37=1")
	p.expect("150=4 11=c 37=1")
	r.do(`{"type":"upgrade_rules"}`)
	p.catchUp()
	p.buy("b")
	p.expect("150=0")
	require.Equal(t, 1, r.count(func(e message.Event) bool {
		return isOf[*message.Accepted](e) && e.(*message.Accepted).ClientOrderID == "b"
	}))
}

// forget cuts the power once the venue has had what a peer does next, and before the gateway has synced any of it.
func (p *peer) forget(disk *vfs.MemFS, act func()) {
	synced, release := disk.CrashClone(vfs.CrashCloneCfg{}), p.holdSyncs()
	act()
	require.NoError(p, p.conn.Close())
	release()
	p.stopGateway()
	p.startGateway(Config{Dir: p.gateway.config.Dir, fs: synced})
}

func TestARequestThatAPowerCutForgotIsNotTakenForOneBeforeTheReset(t *testing.T) {
	r, disk := newVenue(t), vfs.NewCrashableMem()
	r.startGateway(Config{fs: disk})
	r.beta("LCH", "offer", "2", 2)
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("1")
	p.buy("2")
	p.until("35=AE 11=2")
	p.logOut()
	p.reset().buy("rests")
	p.expect("150=0")
	p.forget(disk, func() {
		p.send("35=D|11=arrives|55=LCH/%s/SPOT1W|54=1|38=1000000|40=2|44=2|1=book", isin)
		r.eventually(func() bool { return r.count(isOf[*message.Accepted]) == 5 })
	})
	p.sent = append(p.sent, "35=D|11=1|55="+cleared+"|54=1|38=1000000|40=2|44=2", "35=F|11=2|41=rests")
	p.logOn().expect("11=arrives 150=0")
	p.expect("11=arrives 150=I 1=book")
	p.expect("11=1 150=8 39=8 14=0")
	p.expect("11=2 41=rests 150=4")
}

func TestARebuiltOrderAnswersToTheSymbolThatItWasEnteredWith(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	books := []string{"55=LCH/" + isin + "/SPOT1W", "55=DBR 0 2032|48=" + isin + "|22=4|207=LCH|916=20270114|917=20270121"}
	for n, book := range books {
		p.send("35=D|11=%d|%s|54=1|38=1000000|40=2|44=2", n, book)
		p.expect("150=0")
	}
	p.hangUp()
	r.startGateway(Config{})
	p.reset()
	for _, other := range []string{bilateral, otherISIN, "LCH/" + otherISIN + "/SPOT1W", "LCH/" + isin + "/20270114-20270115"} {
		p.send("35=F|11=no|41=0|55=%s", other)
		p.expect("35=9 39=0")
	}

	// A request that is refused for another cause does not call a lost or nameless order Rejected.
	p.send("35=G|11=no|41=earlier|37=1|44=2|99=1")
	p.expect("35=9 37=1 39=0")
	p.send("35=G|11=no|41=earlier|44=2|99=1")
	p.expect("35=j 379=no")
	for n, book := range books {
		p.send("35=F|11=c%d|41=%d|%s|54=1", n, n, book)
		p.expect("150=4")
	}
}

func TestAPeerThatStartsItsNumbersAgainAtANewGatewayCanTrade(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA")
	p.sent = make([]string, 500)
	p.logOn().raw("35=A 34=1")
	p.raw("35=2 7=1")
	p.hangUp()
	p.sent = nil
	p.logOn().buy("new")
	p.expect("150=0")
}

func TestARebuiltTradeThatHadChangedGetsItsCashWithTheNextChange(t *testing.T) {
	r := newRig(t)
	buyer, seller, _ := r.traded(bilateral)
	change := func(rate, proposal string) {
		buyer.report("new", bilateral, rate, "487=2")
		buyer.expect("35=AR 939=0")
		seller.report("yes", bilateral, rate, "487=2|856=2|572="+proposal)
		seller.until("35=AE 58=consent")
	}
	change("3", "P1")
	buyer.until("58=consent")
	buyer.hangUp()
	seller.hangUp()
	r.startGateway(Config{})
	buyer.reset()
	seller.reset().quiet()
	change("4", "P2")
	// 9,000,000 at 4% for 7 days of 360 earns 7,000.
	buyer.holds(buyer.until("58=consent"), "921=9000000.00 922=9007000.00")
}

func TestADropCopyCallsNoOrderRejected(t *testing.T) {
	r := newRig(t)
	p, copied := r.peer("alpha", "ALPHA").logOn(), r.peer("auditor", "ALPHA")
	r.beta("LCH", "offer", "2", 1)
	p.buy("filled")
	p.until("150=F")
	copied.target = dropCopyCompID
	copied.logOn().send("35=H|11=filled|54=1")
	copied.expect("35=j 379=filled 380=1")
}
