package fix

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

// copyOfFormat1 returns a directory that the first release wrote, which is never to be made again.
//
// Its one session, of alpha for ALPHA, sent a Logon, the order "pinned", a SecurityListRequest
// and the request for quote "ask". A third of the order was filled, and then the peer hung up.
func copyOfFormat1(t *testing.T) Config {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/format-1")))
	return Config{Dir: dir, Address: "127.0.0.1:0", fs: vfs.Default}
}

// repeatFormat1 brings a venue to where that session left its own.
func (r *rig) repeatFormat1() {
	link, err := client.Dial(r.Context(), client.Config{Address: r.venue, User: "alpha", Secret: password, Link: "fix-bc704d037de63a4d"})
	require.NoError(r, err)
	for _, command := range r.commands(`
{"type":"order","participant":"ALPHA","id":6256551874527255,"market":"LCH","isin":"DE0001102580","tenor":"SPOT1W","side":"bid","kind":"fas","rate":"2","quantity":30000000}
{"type":"rfq","participant":"ALPHA","to":["BETA"],"market":"OTC","isin":"DE0001102580","tenor":"SPOT1W","side":"offer","quantity":10000000}`) {
		_, err := link.Do(r.Context(), command)
		require.NoError(r, err)
	}
	require.NoError(r, link.Close())
	r.beta("LCH", "offer", "2", 10)
	require.NoError(r, r.node.Send(slices.Repeat([]message.Command{&message.Tick{}}, 10)...)) // for the gateway's other logins
}

func TestASessionGoesOnFromTheFirstReleasesDirectory(t *testing.T) {
	r := newVenue(t)
	r.repeatFormat1()
	r.startGateway(copyOfFormat1(t))
	p := r.peer("alpha", "ALPHA")
	p.dialect = firstDialect
	p.sent, p.expected = make([]string, 4), 3 // it has had the Logon's answer and the order's
	// 10,000,000 at 90 is 9,000,000, and 2% of that for 7 days of 360 is 3,500.
	fill := p.logOn().expect("35=8 34=3 43=Y 11=pinned 150=F 32=10000000 151=20000000 921=9000000.00 922=9003500.00 880=1")
	require.Regexp(t, "^20261219-", valueOf(fill, "122"), "the day on which the directory was made")
	p.expect("35=AE 43=Y 880=1")
	p.expect("35=y 43=Y")
	p.expect("35=AI 43=Y 131=ask")

	r.do(`{"type":"void_trade","trade":1}`)
	p.expect("150=H !43 11=pinned 14=0 151=20000000 19=" + valueOf(fill, "17"))
	p.expect("35=AE 487=1")
	p.send("35=F|11=later|41=pinned")
	p.expect("150=4 37=1 11=later")
	p.send("35=Z|131=ask|298=5")
	p.expect("35=AG 131=ask 58=requested")
	p.send("35=x|320=again|559=4")
	p.expect("35=y 560=0 146=5")

	// It keeps the first dictionary through a reset, until a Logon says otherwise.
	p.logOut()
	p.reset().send("35=AD|568=none|569=0|880=9")
	p.expect("35=AQ !55")
	p.logOut()
	p.dialect = ownDialect
	p.logOn("|20004=N").logOut()
	p.logOn().send("35=AD|568=none|569=0|880=9")
	p.expect("35=AQ 55=[N/A]")
}

// The peer holds each message to the first release's dictionary.
func TestAnEngineWithTheFirstDictionaryRejectsNothing(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{First: []string{"ALPHA"}})
	p := r.peer("alpha", "ALPHA").logOn()
	p.dialect = firstDialect
	r.do(`{"type":"order","participant":"BETA","id":99,"market":"LCH","basket":"DE","tenor":"SPOT1W","side":"bid","kind":"fas","rate":"2","quantity":50000000}`)
	p.send("35=D|11=gc|55=LCH/GC:DE%s|54=2|38=50000000|40=2|44=2", term)
	p.until("35=AE 573=1")
	p.send("35=J|70=short|71=0|880=1|711=1|311=%s|879=25000000", isin)
	p.send("35=J|70=whole|71=0|880=1|711=1|311=%s|879=50000000", isin)
	p.until("35=AE 487=2")
	r.do(`{"type":"override","trade":1,"securities":[{"isin":%q,"nominal":40000000}]}`, isin)
	p.until("35=AE 58=operator")
	p.send("35=R|131=ask|146=1|55=%s|54=2|38=10000000|453=1|448=BETA|452=17", bilateral)
	p.expect("35=AI")
	r.do(`{"type":"halt_market","market":"OTC"}`)
	p.expect("35=AG")
	p.buy("rests")
	p.expect("150=0")
	r.stopVenue()
	p.buy("waits")
	p.expect("11=waits 150=I 39=A")
	p.send("35=F|11=c|41=rests")
	p.send("35=x|320=list|559=4")
	p.expect("35=y 560=4")
	r.restartVenue()
	p.expect("11=waits 150=0")
	p.expect("11=c 150=4")
}

// Records are the JSON of Go types, so renaming a field would silently lose what it held.
func TestEveryFieldOfTheFirstReleasesRecordsIsStillRead(t *testing.T) {
	g, err := Listen(copyOfFormat1(t))
	require.NoError(t, err)
	defer func() { require.NoError(t, g.Close()) }()
	s := newShelf(g.db, identity{"alpha", "ALPHA", "", CompID}.String())
	for table, record := range map[table]any{tableProgress: new(progress), tableRequests: new(request), tableOrders: new(order), tableTrades: new(trade), tableRFQs: new(rfq)} {
		found := false
		s.scan(table.key(), func(_ key, data []byte) bool {
			decoder := json.NewDecoder(bytes.NewReader(data))
			decoder.DisallowUnknownFields()
			require.NoError(t, decoder.Decode(record))
			found = true
			return true
		})
		require.True(t, found, "no %T", record)
	}
	require.NoError(t, s.err)
	sessions, err := g.listSessions()
	require.NoError(t, err)
	require.Equal(t, []Session{{User: "alpha", Firm: "ALPHA", NextIn: 5, NextOut: 7}}, sessions)
}
