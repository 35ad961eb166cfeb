package fix

import (
	"crypto/tls"
	"crypto/x509"
	"maps"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

// ALPHA has an order, a trade to allocate, one to unwind, a request and an offer for it.
// Others try every message on them: from another firm, and without the role.
func TestWrongFirmAndWrongRole(t *testing.T) {
	r := newRig(t)
	owner := r.peer("alpha", "ALPHA").logOn()
	impostor := r.peer("gamma", "ALPHA").logOn()
	require.Contains(t, impostor.expect("35=5"), "must be a firm for which the user is registered")
	impostor.closed()
	stranger, reader, dropCopy := r.peer("gamma", "GAMMA").logOn(), r.peer("auditor", "ALPHA").logOn(), r.peer("alpha", "ALPHA")
	dropCopy.target = dropCopyCompID
	others := []*peer{stranger, reader, dropCopy.logOn()}
	for _, p := range others {
		p.quiet()
	}
	r.do(`{"type":"order","participant":"BETA","id":99,"market":"LCH","basket":"DE","tenor":"SPOT1W","side":"bid","kind":"fas","rate":"1.77","quantity":50000000}`)
	r.beta("OTC", "bid", "1.77", 10)
	owner.send("35=D|11=gc|55=LCH/GC:DE%s|54=2|38=50000000|40=2|44=1.77", term)
	owner.send("35=D|11=otc|55=%s|54=2|38=10000000|40=2|44=1.77", bilateral)
	owner.send("35=D|11=mine|55=BONDS/%s|54=2|38=10000000|40=2|44=91.77", isin)
	owner.send("35=R|131=ask|146=1|55=%s|54=2|38=10000000|453=1|448=BETA|452=17", bilateral)
	for valueOf(owner.next(), "35") != "AI" {
		continue
	}
	r.do(`{"type":"quote_rfq","participant":"BETA","id":98,"rfq":1,"rate":"1.77"}`)
	offer := valueOf(owner.expect("35=S"), "117")

	// Each has the answer that says that nothing was done or found.
	tries := map[msgType][2]string{
		msgNewOrderSingle:            {"11=a|55=BONDS/" + isin + "|54=1|38=10000000|40=2|44=99", "|150=8|"},
		msgOrderCancelReplaceRequest: {"11=b|41=mine|44=99", "|35=9|"},
		msgOrderCancelRequest:        {"11=c|41=mine", "|35=9|"},
		msgOrderMassCancelRequest:    {"11=d|530=7", `\|(531|533)=0\|`},
		msgAllocationInstruction:     {"70=e|71=0|880=1|711=1|311=" + isin + "|879=50000000", "|87=1|"},
		msgDontKnowTrade:             {"880=2", "|35=j|"},
		msgQuote:                     {"117=f|131=R1|55=" + bilateral + "|132=2|134=10000000", "|35=j|"},
		msgQuoteResponse:             {"693=g|117=" + offer + "|694=1", "|35=j|"},
		msgQuoteRequest:              {"131=h|146=1|55=BONDS/" + isin + "|54=1|38=10000000|453=1|448=BETA|452=17", "|35=AG|"},
		msgQuoteCancel:               {"131=ask|298=5", "|35=j|"},
		msgOrderStatusRequest:        {"11=mine|54=2", "|39=8|"},
		msgOrderMassStatusRequest:    {"584=i|585=7", "|911=0|"},
		msgTradeCaptureReportRequest: {"568=j|569=0|880=2", "|748=0|"},
		msgMarketDataRequest:         {"262=k|263=0|146=1|55=BONDS", "|35=Y|"},
		msgSecurityListRequest:       {"320=l|559=4", "|35=y|"}, // public
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(handlers)), slices.Collect(maps.Keys(tries)))
	before := len(r.events())
	for _, p := range others {
		isOwnFirm := p == reader || p == dropCopy
		for kind, try := range tries {
			if isOwnFirm && !handlers[kind].trades {
				continue // they may read
			}
			p.send("35=%s|%s", kind, try[0])
			answer := p.next()
			for isOwnFirm && !strings.Contains(answer, "|1328=") { // past the firm's own reports
				answer = p.next()
			}
			if kind == msgOrderMassCancelRequest {
				require.Regexp(t, try[1], answer)
			} else {
				require.Contains(t, answer, try[1], "%s for %s", p.user, p.firm)
			}
		}
	}
	// These pass the gateway's own checks, so the venue must refuse them.
	reader.send("35=S|117=m|55=%s|132=2|134=10000000", special)
	reader.expect("35=j 1328=not_entitled")
	reader.send("35=R|131=n|146=1|55=%s|54=1|38=10000000|453=1|448=BETA|452=17", bilateral)
	reader.expect("35=AG 1328=not_entitled")
	for _, event := range r.events()[before:] {
		require.Contains(t, []string{"rejected", "connected", "disconnected", "price_set", "all_cancelled"}, event.Type())
		if all, ok := event.(*message.AllCancelled); ok {
			require.Equal(t, message.AllCancelled{Participant: "GAMMA"}, *all)
		}
	}
	require.NotRegexp(t, `=9?1\.77\||ALPHA|BETA|35=AE`, strings.Join(stranger.received, ""))
	owner.quiet()
}

func TestARefusedLogonChangesNothing(t *testing.T) {
	r := newRig(t)
	owner := r.peer("alpha", "ALPHA").logOn()
	owner.quiet()
	for logon, cause := range map[string]string{
		"108=30|553=alpha|554=not the secret|141=Y":   "secret",
		"108=30|553=alpha":                            "Password (554)",
		"108=0|553=alpha|554=" + password:             "HeartBtInt (108)",
		"108=30|553=alpha|554=" + password + "|383=1": "tag 383",
	} {
		p := r.peer("alpha", "ALPHA")
		p.connect()
		p.send("35=A|98=0|%s", logon)
		require.Contains(t, p.expect("35=5"), cause)
		p.closed()
	}
	later := r.peer("alpha", "ALPHA")
	later.connect()
	later.sent = []string{""}
	later.send("35=A|98=0|108=30|553=alpha|554=not the secret")
	later.closed()
	owner.quiet()

	// A user who moves to another firm cannot have the old session's messages again.
	r.do(`{"type":"set_user","user":"alpha","role":"trader","participants":["GAMMA"]}`)
	owner.expect("35=5")
	owner.logOn().closed()
}

func TestGarbledMessagesEndOnlyTheirSession(t *testing.T) {
	r := newRig(t)
	causes := map[*peer]string{}
	spoilers := map[string]func(*peer) []byte{
		"BodyLength (9) must": func(*peer) []byte { return []byte("8=FIX.4.4\x019=999999999\x01") },
		"must begin":          func(*peer) []byte { return []byte("GET / HTTP/1.1\r\n\r\n") },
		"CheckSum (10)": func(p *peer) []byte {
			return []byte(strings.Replace(string(p.frame(2, "35=1|112=a", "")), "112=a", "112=b", 1))
		},
		"tag 7 has no value": func(p *peer) []byte { return p.frame(2, "35=2|7=|16=0", "") },
		"tag 212":            func(p *peer) []byte { return p.frame(2, "35=0", "212=9999|213=x|") },
		"tag 10":             func(p *peer) []byte { return p.frame(2, "35=1|112=a|10=000|112=b", "") },
	}
	for cause := range spoilers {
		p := r.peer("alpha", "ALPHA")
		p.header = "50=desk " + decimal(len(causes)) + "|"
		causes[p.logOn()] = cause
	}
	bystander := r.peer("beta", "BETA").logOn()
	for p, cause := range causes {
		p.receive()
		_, err := p.conn.Write(spoilers[cause](p))
		require.NoError(t, err)
		require.Contains(t, p.expect("35=5"), cause)
	}
	bystander.quiet()
}

func TestOnlyLoopbackIsPlainByDefault(t *testing.T) {
	require.NoError(t, Config{Dir: "d"}.Check())
	for _, address := range []string{":9878", "0.0.0.0:9878", "192.0.2.1:9878"} {
		require.ErrorContains(t, Config{Dir: "d", Address: address}.Check(), "not a loopback address")
		require.NoError(t, Config{Dir: "d", Address: address, AllowPlaintext: true}.Check())
		require.NoError(t, Config{Dir: "d", Address: address, TLS: new(tls.Config)}.Check())
	}
}

func TestTLS(t *testing.T) {
	r, certified := newVenue(t), httptest.NewTLSServer(nil)
	certified.Close() // only its certificate is wanted
	r.startGateway(Config{TLS: &tls.Config{Certificates: certified.TLS.Certificates}})
	r.peer("alpha", "ALPHA").logOn().closed()

	p, trusted := r.peer("alpha", "ALPHA"), x509.NewCertPool()
	trusted.AddCert(certified.Certificate())
	p.connect()
	p.conn = tls.Client(p.conn, &tls.Config{RootCAs: trusted, ServerName: "127.0.0.1"})
	p.reader.Reset(p.conn)
	p.send("35=A|98=0|108=60|553=alpha|554=%s", password)
	p.quiet()
}
