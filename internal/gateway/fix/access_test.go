package fix

import (
	"crypto/tls"
	"crypto/x509"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix/session"
)

// The venue would let this user trade. Package gateway_test tries the rights that the venue decides.
func TestADropCopyTakesNoOrders(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA")
	p.target = dropCopyCompID
	p.logOn().send("35=D|11=a|55=%s|54=1|38=10000000|40=2|44=2", cleared)
	p.expect("150=8 1328=not_entitled")
	p.send("35=q|11=b|530=7")
	p.expect("531=0 1328=not_entitled")
}

func TestARefusedLogonChangesNothing(t *testing.T) {
	r := newRig(t)
	owner := r.peer("alpha", "ALPHA").logOn()
	owner.quiet()
	for logon, cause := range map[string]string{
		"108=30|553=alpha|554=not the secret|141=Y":  "secret",
		"108=30|553=alpha":                           "Password (554)",
		"108=0|553=alpha|554=" + password:            "HeartBtInt (108)",
		"108=30|553=alpha|554=" + password + "|55=X": "tag 55",
	} {
		p := r.peer("alpha", "ALPHA")
		p.connect()
		p.send("35=A|98=0|%s", logon)
		require.Contains(t, p.expect("35=5"), cause)
		p.closed()
	}
	slow, hasty := r.peer("alpha", "ALPHA"), r.peer("alpha", "ALPHA")
	slow.clockLag, hasty.sent = time.Hour, []string{""}
	require.Contains(t, slow.logOn("|141=Y").expect("35=5"), "SendingTime (52)")
	require.Contains(t, hasty.logOn("|141=Y").expect("35=5"), "has MsgSeqNum (34) 1")
	later := r.peer("alpha", "ALPHA")
	later.connect()
	later.sent = []string{""}
	later.send("35=A|98=0|108=30|553=alpha|554=not the secret")
	later.closed()
	owner.quiet()

	// A user who moves to another firm cannot have the old session's messages again.
	r.do(`{"type":"set_user","user":"alpha","role":"trader","participants":["GAMMA"]}`)
	owner.expect("35=5")
	owner.hangUp()
	owner.logOn().closed()
}

func TestOnlyLoopbackIsPlainByDefault(t *testing.T) {
	require.NoError(t, Config{Dir: "d"}.Check())
	for _, address := range []string{":9878", "0.0.0.0:9878", "192.0.2.1:9878"} {
		require.ErrorContains(t, Config{Dir: "d", Address: address}.Check(), "not a loopback address")
		require.ErrorContains(t, Config{Dir: "d", Metrics: address}.Check(), "not a loopback address")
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
	p.send("35=A|98=0|108=60|553=alpha|554=%s", password)
	p.buy("a")
	p.expect("150=0")
	p.logOut()
	require.Equal(t, session.SeqNum(3), openRecords(r.gateway.db, p.identity(), r.clock()).progress.Confirmed, "a clean end confirms over TLS too")
}
