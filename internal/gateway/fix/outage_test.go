package fix

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func (r *rig) count(is func(message.Event) bool) int {
	return len(slices.DeleteFunc(slices.Clone(r.events()), func(e message.Event) bool { return !is(e) }))
}

func isOf[E message.Event](e message.Event) bool {
	_, is := e.(E)
	return is
}

func TestACancelOvertakesAnOrderThatHasNotLeft(t *testing.T) {
	r := newRig(t)
	r.beta("LCH", "offer", "2", 10)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=D|11=rests|55=%s|54=1|38=1000000|40=2|44=2.5", cleared)
	p.expect("150=0")
	r.stopVenue()
	p.expect("35=h 336=* 340=1 325=Y")
	p.buy("late")
	p.expect("11=late 150=A 39=A")
	p.send("35=F|11=c|41=late")
	p.expect("11=c 41=late 150=4 39=4")

	p.send("35=G|11=better|41=rests|44=2")
	p.expect("11=better 41=rests 150=E 39=E")
	p.send("35=F|11=pull|41=rests")
	p.expect("35=9 11=better 39=0")
	p.expect("11=pull 150=6 39=6")

	p.buy("swept")
	p.expect("150=A")
	p.send("35=q|11=all|530=6|336=LCH")
	p.expect("11=swept 150=4")
	r.restartVenue()
	p.expect("35=h 336=* 340=2")
	p.expect("11=pull 41=rests 150=4")
	p.expect("35=r 11=all 531=6")
	require.Zero(t, r.count(isOf[*message.Match]))
}

func TestAMassCancelOvertakesAnOrderWhoseDatesAreNotYetKnown(t *testing.T) {
	r := newRig(t)
	r.beta("LCH", "offer", "2", 10)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.stopVenue()
	p.expect("35=h 340=1")
	for _, market := range []string{"LCH", "OTC"} {
		p.send("35=D|11=%s|55=%s/%s/SPOT1W|54=1|38=1000000|40=2|44=2", market, market, isin)
		p.expect("150=A")
	}
	p.send("35=q|11=week|530=1|55=%s", cleared)
	p.expect("11=LCH 150=4")
	r.restartVenue()
	p.until("11=OTC 150=0")
	require.Zero(t, r.count(isOf[*message.Match]))
}

func TestARequestWaitsForTheVenueOnlySoLong(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("rests")
	p.expect("150=0")
	r.stopVenue()
	p.expect("35=h 340=1")
	p.buy("late")
	p.expect("150=A")
	p.send("35=F|11=pull|41=rests")
	p.expect("150=6")
	p.send("35=V|262=m|263=1|264=0|146=1|55=%s", cleared)
	require.Contains(t, p.expect("35=Y 262=m"), "|58=the venue is away|")
	p.pass(patience)
	p.expect("11=late 150=8 39=8 1328=not_available")
	p.buy("soon")
	p.expect("150=A")
	r.restartVenue()
	p.expect("35=h 340=2")
	p.expect("11=pull 150=4")
	p.expect("11=soon 150=0")
	require.Equal(t, 2, r.count(isOf[*message.Accepted]))
}

// The order is on its way when the connection breaks, so only the venue can say whether it came.
func TestAnOrderLostOnItsWayIsNotSentLate(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.swallows.Store(true)
	p.buy("lost")
	p.send("35=H|11=lost|54=1")
	p.expect("150=I 39=A")
	r.stopVenue()
	r.swallows.Store(false)
	p.expect("35=h 340=1")
	p.expect("11=lost 150=A")
	p.pass(patience)
	r.restartVenue()
	p.expect("11=lost 150=8")
	p.expect("35=h 340=2")
	p.buy("next")
	p.expect("11=next 150=0 37=1")
}

func TestHeartbeatsGoOnWhileTheVenueIsAsked(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.quiet()
	p.swallows.Store(true)
	p.send("35=V|262=m|263=1|264=0|146=1|55=%s", cleared)
	p.send("35=1|112=meanwhile")
	p.raw("35=0 112=meanwhile")
	p.pass(300 * time.Second)
	p.raw("35=0 !112")
	p.stopVenue()
	p.swallows.Store(false)
	p.restartVenue()
}

func TestAVenueWithoutRecapsIsNotSaidToLackAMarket(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.quiet()
	p.session().take(func(t *turn) { t.venue = newVenueState() })
	p.send("35=g|335=one|336=LCH|263=0")
	require.Contains(t, p.expect("35=h 340=6"), "earlier release")
}

func TestThePeerKnowsTheVenuesState(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=g|335=all|263=1")
	for _, market := range []string{"BONDS", "EUREX", "LCH", "OTC", "*"} {
		p.expect("35=h 335=all 340=2 336=" + market)
	}
	p.send("35=g|335=none|336=NOWHERE|263=0")
	p.expect("35=h 335=none 340=6")
	status := func(symbol, want string) {
		p.send("35=e|324=s|55=%s|263=0", symbol)
		p.expect("35=f 324=s 326=" + want)
	}
	status("LCH/"+isin, "17")
	status("LCH/GC:DE", "17")
	status("OTC/GC:DE", "20")

	r.do(`{"type":"halt_market","market":"OTC"}`)
	p.expect("35=h 336=OTC 340=1 325=Y")
	r.do(`{"type":"halt_instrument","market":"LCH","isin":%q}`, isin)
	p.expect("35=f 55=LCH/" + isin + " 326=2 325=Y")
	status("LCH/"+isin, "2")
	p.logOut()
	p.logOn().expect("35=h 336=OTC 340=1")
	p.expect("35=f 326=2")
	r.do(`{"type":"resume_instrument","market":"LCH","isin":%q}`, isin)
	p.expect("35=f 326=3")
	p.send("35=g|335=all|263=2")
	p.quiet()
	r.do(`{"type":"resume_market","market":"OTC"}`)
	r.do(`{"type":"add_market","market":"NEW","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"TARGET"}`)
	p.catchUp()
	for _, market := range []string{"OTC", "NEW"} {
		p.send("35=g|335=one|336=%s|263=0", market)
		p.expect("35=h 335=one 340=2")
	}
}
