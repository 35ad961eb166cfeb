package fix

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Package session has the state machine's own tests. These are of what it does to orders and reports.

func (p *peer) write(frame []byte) {
	_, err := p.conn.Write(frame)
	require.NoError(p, err)
}

func TestGarbledMessagesAreIgnored(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn("|20001=Y")
	p.buy("a")
	p.expect("150=0")
	for n, garbage := range [][]byte{
		[]byte("GET / HTTP/1.1\r\n\r\n"),
		bytes.Replace(p.frame(3, "35=1|112=a", ""), []byte("112=a"), []byte("112=b"), 1),
		bytes.Replace(p.frame(4, "35=1|112=a", ""), []byte("\x019="), []byte("\x019=99999"), 1),
		p.frame(5, "35=1|11x2=a", ""),
	} {
		p.write(garbage)
		p.send("35=1|112=%d", n)
		p.raw(fmt.Sprintf("35=0 112=%d", n))
	}
	p.send("35=H|11=a|54=1")
	p.expect("150=I 39=0")
}

func TestABadMessageIsRejectedAndCounted(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	order := "35=D|%s11=x|55=" + cleared + "|54=1|38=1000000|40=2|44=2%s"
	p.send(order, "115=|", "")
	p.expect("35=3 45=2 371=115 373=4")
	p.send(order, "", "|58="+padding+padding)
	p.expect("35=3 45=3 373=99")
	p.send(order, "", "|354=3|355=a|b")
	p.expect("35=8 150=0")
	p.send("35=2|7=2|16=2")
	p.raw("35=3 34=2 43=Y 45=2")
	for _, from := range []string{"0", "-1"} {
		p.send("35=2|7=%s|16=0", from)
		p.expect("35=3 371=7")
	}
	for kind, layout := range must(ownDictionary()).Messages {
		for at := range layout.Tags {
			if handlers[msgType(kind)].handle != nil {
				p.send("35=%s|%d=", kind, at)
				p.expect("35=3")
			}
		}
	}
	p.hangUp()
	p.logOn().raw("35=A")
	p.quiet()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAResendRequestBeyondAGapSkipsNothing(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.raw("35=A")
	p.sent = append(p.sent, "35=D|11=lost|55="+cleared+"|54=1|38=1000000|40=2|44=2")
	p.send("35=2|369=1|7=1|16=0")
	p.raw("35=4 34=1 36=2")
	p.raw("35=2 7=2")
	p.resend(2)
	p.expect("11=lost 150=0")
}

func TestAnOldSendingTimeInAGapIsRejected(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.raw("35=A")
	p.write(p.frame(3, "35=0", ""))
	p.raw("35=2 7=2")
	p.clockLag = time.Hour
	p.buy("x")
	p.raw("35=3 45=2 373=10")
	p.raw("35=5")
}

func TestAnOrderThatWaitsLongBeyondAGapIsRefused(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.raw("35=A")
	p.sent = append(p.sent, "35=0")
	p.buy("x")
	p.raw("35=2 7=2")
	p.pass(3 * time.Minute)
	p.write(p.frame(2, "35=4|123=Y|36=3", ""))
	p.raw("35=8 11=x 150=8 1328=too_late")
}

func TestAResetOnALiveConnection(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn("|20001=Y")
	p.buy("x")
	first := p.expect("150=0")
	reset := func() {
		p.sent, p.expected = nil, 1
		p.send("35=A|98=0|108=300|141=Y")
		p.raw("35=A 34=1 141=Y")
	}
	reset()
	p.raw("34=2 97=Y 150=0 17=" + valueOf(first, "17"))
	p.send("35=1|112=before the reset")
	p.raw("35=0")
	reset()
	p.send("35=H|11=x|54=1")
	p.raw("34=2 150=I 39=0")
}

func TestARefusedLogonDisturbsNobody(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{probeWait: patience})
	p := r.peer("alpha", "ALPHA").reset("|20001=Y")
	p.buy("x")
	p.expect("150=0 34=2")
	r.peer("alpha", "ALPHA").logOn().closed()
	p.send("35=H|11=x|54=1")
	p.raw("150=I 39=0 34=3")

	// One that would reset the session is refused if the first connection answers in time.
	second := r.peer("alpha", "ALPHA").reset()
	p.send("35=0|112=%s", valueOf(p.raw("35=1"), "112"))
	require.Contains(t, second.raw("35=5"), "logged on from another connection")
	p.send("35=H|11=x|54=1")
	p.expect("150=I 39=0")
}

func TestARefusedLogonDoesNotDisturbOneThatIsBeingAnswered(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	p.hangUp()
	release := r.holdSyncs()
	p.logOn()
	r.eventually(func() bool { return p.session() != nil })
	standby := r.peer("alpha", "ALPHA")
	standby.logOn().closed()
	release()
	p.quiet()
}

func TestAResetDisplacesAConnectionThatIsSilent(t *testing.T) {
	r := newRig(t)
	r.peer("alpha", "ALPHA").reset().quiet()
	r.peer("alpha", "ALPHA").reset().quiet()
}

func TestALogoutIsAnsweredAfterTheLastReports(t *testing.T) {
	r := newRig(t)
	r.beta("LCH", "offer", "2", 1)
	p := r.peer("alpha", "ALPHA").reset()
	p.buy("x")
	p.send("35=5")
	p.expect("11=x 150=0")
	p.expect("11=x 150=F")
	p.expect("35=AE")
	p.expect("35=5")
	p.closed()
	p.hangUp()
	p.reset().send("35=H|11=x|54=1")
	p.expect("34=2 150=I 39=2 14=1000000")
}

// Whichever way a connection ends, the next Logon brings what the peer may lack, and says so of what it may have.
func TestNoReportIsLostToAnEnding(t *testing.T) {
	endings := map[string]func(*peer){
		"logout":             func(p *peer) { p.send("35=5"); p.until("35=5"); p.hangUp() },
		"logout, unread":     func(p *peer) { p.send("35=5"); p.hangUp() },
		"hang up":            (*peer).hangUp,
		"gateway stops":      func(p *peer) { _ = p.conn.Close(); p.stopGateway(); p.startGateway(p.gateway.config) },
		"logon, then logout": func(p *peer) { p.hangUp(); p.logOn().send("35=5"); p.drain(); p.hangUp() },
	}
	for name, end := range endings {
		for _, resets := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " ", resets), func(t *testing.T) {
				r := newRig(t)
				r.beta("LCH", "offer", "2", 1)
				p := r.peer("alpha", "ALPHA").reset("|20001=Y")
				p.send("35=D|11=x|55=%s|54=1|38=2000000|40=2|44=2", cleared)
				p.expect("150=0")
				if end(p); resets {
					p.reset()
				} else {
					p.logOn()
				}
				p.catchUpPast()
				seen := map[string]string{}
				for _, text := range p.received {
					if id := valueOf(text, "17") + valueOf(text, "571"); seen[id] != "" {
						require.Contains(t, text, "|97=Y|")
					} else if id != "" && valueOf(text, "150") != "8" {
						seen[id] = valueOf(text, "35") + valueOf(text, "150")
					}
				}
				var kinds []string
				for _, kind := range seen {
					kinds = append(kinds, kind)
				}
				require.ElementsMatch(t, []string{"80", "8F", "AE", "84"}, kinds)
			})
		}
	}
}

// drain reads to the end and takes no notice, as an engine does of messages beyond a gap.
func (p *peer) drain() {
	for _, err := p.read(); err == nil; _, err = p.read() {
		continue
	}
}

// catchUpPast reads all that the venue has done so far.
func (p *peer) catchUpPast() {
	name := fmt.Sprint("probe", len(p.received))
	p.send("35=D|11=%s|55=NOWHERE/%s|54=1|38=1000000|40=2|44=2", name, isin+term)
	p.until("150=8 11=" + name)
}

func TestAReceiptSparesTheRepeat(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA")
	p.connect()
	p.send("35=A|98=0|108=30|553=alpha|554=%s", password)
	p.buy("x")
	p.expect("150=0")
	p.pass(20 * time.Second)
	p.quiet()
	p.pass(20 * time.Second)
	p.send("35=0|112=%s", valueOf(p.raw("35=1"), "112"))
	p.quiet()
	p.hangUp()
	p.reset().quiet()
}

func TestNextExpectedMsgSeqNum(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn("|789=1")
	p.raw("35=A 789=2")
	p.buy("x")
	p.raw("150=0 34=2")
	p.hangUp()
	p.logOn("|789=2").raw("35=A 34=3 789=4")
	p.raw("34=2 43=Y 150=0")
	p.raw("35=4 34=3 36=4")
	p.hangUp()
	require.Contains(t, p.logOn("|789=9").raw("35=5"), "NextExpectedMsgSeqNum too high")

	// A gateway with no records goes on from the peer's numbers.
	r.startGateway(Config{})
	p.logOn("|789=5").raw("35=A 34=5")
}

func TestStandardFieldsAreTakenAndEchoed(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn("|383=4096|464=N|384=1|372=D|385=S")
	p.header = "115=CLIENT|369=1|"
	order := func(name, more string) {
		p.send("35=D|11=%s|55=%s|54=1|38=10000000|40=2|44=2|60=20270112-09:00:00|%s", name, cleared, more)
	}
	for n, more := range []string{"15=EUR", "48=" + isin + "|22=4", "58=a remark", "788=2", "423=9", "453=2|448=x|447=N|452=1|802=1|523=y|803=4|448=ann|452=12", "64=20270114|63=0"} {
		order(fmt.Sprint(n), more)
		p.expect("150=0 1=ALPHA !58")
	}
	order("echoes", "1=book 7|21=1|167=REPO|528=P|526=second|18=6 G")
	p.expect("150=0 21=1 167=REPO 528=P 526=second 18=G")
	require.Contains(t, p.received[len(p.received)-1], "|1=book 7|")
	p.send("35=H|11=echoes|37=8|55=%s|54=1|1=book 7", cleared)
	p.expect("150=I 39=0 37=8 528=P")

	p.send("35=D|11=plain|55=[N/A]|48=%s|22=4|100=LCH|916=20270114|917=20270121|54=1|38=10000000|40=2|44=2", isin)
	p.expect("150=0 55=" + cleared)

	for more, cause := range map[string]string{
		"59=1": "TimeInForce (59)", "99=2.1": "tag 99", "126=20270112-10:00:00": "ExpireTime (126)", "18=6 M": "ExecInst (18)", "788=4": "TerminationType (788)",
		"48=DE0001135275|22=4": "SecurityID (48)", "232=1|233=MINQTY|234=1": "tag 232", "898=102": "MarginRatio (898)", "64=20270115": "SettlDate (64)",
		"167=BUYSELL": "SecurityType (167)", "167=CS": "SecurityType (167)",
	} {
		order("refused", more)
		require.Contains(t, p.expect("35=8 11=refused 150=8 39=8"), cause)
	}
	p.send("35=D|11=market|55=%s|54=1|38=10000000|40=1", cleared)
	p.expect("35=8 11=market 150=8")
	for _, kind := range []string{"c|320=a|321=0", "BE|923=a|924=1|553=x", "AB|11=legs"} {
		p.send("35=%s", kind)
		p.expect("35=j 380=3")
	}
	require.Contains(t, p.received[len(p.received)-1], "|379=legs|")
	p.send("35=V|262=md|263=0|264=0|266=Y|267=2|269=0|269=4|146=1|55=%s|167=REPO", cleared)
	p.expect("35=W 262=md")
}

func TestAReplaceAndACancelMayRepeatTheDates(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	terms := "55=LCH/" + isin + "|916=20270114|917=20270121|54=1"
	p.send("35=D|11=x|%s|38=10000000|40=2|44=2", terms)
	p.expect("150=0")
	p.send("35=G|11=other|41=x|%s|38=20000000|40=2|44=2", strings.Replace(terms, "0121", "0122", 1))
	require.Contains(t, p.expect("35=9 39=0"), "EndDate (917)")
	p.send("35=G|11=y|41=x|%s|38=20000000|40=2|44=2|21=1|1=book", terms)
	p.expect("150=5 38=20000000")
	p.send("35=F|11=z|41=x|%s|38=20000000|58=why|66=list|1=book", terms)
	p.expect("150=4")
}

func TestASessionCanAskForTheStockDictionary(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{Stock: []string{"GAMMA"}})
	r.beta("OTC", "offer", "2", 2)
	for _, p := range []*peer{r.peer("alpha", "ALPHA").logOn("|20004=Y"), r.peer("gamma", "GAMMA").logOn()} {
		p.dialect = stockDialect
		p.send("35=D|11=x|55=%s|54=1|38=1000000|40=2|44=2", bilateral)
		p.expect("150=0 423=9 !1300")
		fill := p.expect("150=F !880")
		require.NotEmpty(t, valueOf(p.expect("35=AE 880="+valueOf(fill, "527")), "818"))
		p.send("35=Q|37=%s|17=%s|127=Z|55=%s|54=1|38=1000000", valueOf(fill, "37"), valueOf(fill, "17"), bilateral)
		p.expect("150=H")
		p.expect("35=AE 487=1")
		r.do(`{"type":"cancel_all","participant":"BETA"}`)
		r.beta("OTC", "offer", "2", 2)
	}
}
