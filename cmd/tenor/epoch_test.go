//go:build unix

package main

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// startAlone gives a site whose one node is a single venue.
func startAlone(t *testing.T, program string) (*site, *drill.Node) {
	s := layOutSite(t)
	n := s.Nodes[0]
	s.Nodes, n.Binary, n.Flags = s.Nodes[:1], program, []string{"--operator-secret-hash", string(s.OperatorHash)}
	s.must(n.Start(s.ctx))
	s.setUp(twoFirms)
	return s, n
}

func bondOrder(firm, side string, id int) string {
	return fmt.Sprintf(`{"type":"order","participant":%q,"id":%d,"market":"M","isin":"DE0001135275","side":%q,"kind":"fas","price":100,"quantity":50000000}`+"\n", firm, id, side)
}

// restore kills a node, and gives it a directory that is restored from a backup.
func (s *site) restore(n *drill.Node, backup string) {
	n.Kill()
	n.Dir = s.t.TempDir()
	require.Contains(s.t, succeed(s.t, "", "restore", "--from", backup, "--to", n.Dir), "new epoch")
}

func (d *desk) awaitEnd() error {
	select {
	case <-d.Done():
	case <-d.site.ctx.Done():
	}
	return d.Err()
}

func requireBehind(t *testing.T, err error, cause string) {
	t.Helper()
	var logout *client.Logout
	require.ErrorAs(t, err, &logout)
	require.Equal(t, client.CodeVenueBehind, logout.Code, logout.Text)
	require.Regexp(t, `cut short after command \d+ by a `+cause, logout.Text)
}

// passTime takes the venue's seq beyond any that a test's clients have seen.
func (s *site) passTime() {
	s.setUp(strings.Repeat(`{"type":"cancel_all","participant":"B"}`+"\n", 50))
}

// openStream returns the status, and a stream's first id.
func (s *site) openStream(n *drill.Node, query, lastID string) (int, string) {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	r, err := http.NewRequestWithContext(ctx, http.MethodGet, urlOf(n)+"/v1/events"+query, nil)
	s.must(err)
	r.Header = http.Header{"Authorization": {"Bearer " + web.Token("desk", deskSecret)}, "Last-Event-Id": {lastID}}
	response, err := http.DefaultClient.Do(r)
	s.must(err)
	defer func() { _ = response.Body.Close() }()
	line, err := bufio.NewReader(response.Body).ReadString('\n')
	s.must(err)
	return response.StatusCode, strings.TrimSpace(strings.TrimPrefix(line, "id:"))
}

func TestNoClientResumesOnARestoredVenue(t *testing.T) {
	s, n := startAlone(t, "tenor")
	maker, careful := s.dial(client.Config{Link: "maker"}), s.dial(client.Config{Link: "careful", CancelOnDisconnect: true})
	maker.do(bondOrder("A", "offer", 1))
	careful.do(bondOrder("A", "offer", 2))
	backup := t.TempDir()
	succeed(t, "", "backup", "--data", n.Dir, "--to", backup)
	taker := s.dial(client.Config{Link: "unknown to the backup"})
	taker.do(bondOrder("B", "bid", 1))
	_, lostID := s.openStream(n, "", "")
	lost := taker.Position()
	trades, utis := []message.TradeNumber{told[*message.Match](taker)[0].Trade}, []message.UTI{told[*message.Confirmation](taker)[0].UTI}

	for range 2 { // the second restore loses all that the first went on to
		s.restore(n, backup)
		address := n.Address
		var err error
		n.Address, err = drill.FreeAddress() // where the old clients cannot find it until it has passed them
		s.must(err)
		s.must(n.Start(s.ctx))
		s.passTime()
		n.Kill()
		n.Address = address
		s.must(n.Start(s.ctx))

		status, _ := s.openStream(n, fmt.Sprint("?from=", lost.Seq), "")
		assert.Equal(t, http.StatusGone, status)
		for _, old := range []*desk{maker, careful, taker} {
			requireBehind(t, old.awaitEnd(), "restore")
		}
		for _, link := range []message.Label{"maker", "unknown to the backup"} {
			_, err := client.Dial(s.ctx, client.Config{Address: address, User: "desk", Secret: deskSecret, Link: link, From: lost})
			requireBehind(t, err, "restore")
		}
		status, _ = callAPI(t, urlOf(n)+"/v1/trades", web.Token("desk", deskSecret), "")
		require.Equal(t, http.StatusOK, status)
		status, id := s.openStream(n, fmt.Sprint("?from=", lost.Seq), "")
		require.Equal(t, http.StatusOK, status, "after a read")
		status, _ = s.openStream(n, "", id)
		assert.Equal(t, http.StatusOK, status)
		status, _ = s.openStream(n, "", lostID)
		assert.Equal(t, http.StatusGone, status)
		lostID = id

		taker = s.dial(client.Config{Link: "afresh", From: client.Position{Seq: 1}})
		taker.do(bondOrder("B", "bid", 1))
		assert.Len(t, told[*message.EpochBegan](taker), 1, "a restart begins no other")
		assert.Equal(t, []*message.Cancelled{{Participant: "A", ID: 2, Order: 2, Quantity: 50_000_000, Reason: message.EndDisconnected}}, told[*message.Cancelled](taker))
		trade, uti := told[*message.Match](taker)[0].Trade, told[*message.Confirmation](taker)[0].UTI
		assert.Greater(t, trade, slices.Max(trades))
		assert.NotContains(t, utis, uti)
		trades, utis = append(trades, trade), append(utis, uti)
	}

	n.Kill()
	s.must(n.Start(s.ctx))
	taker.do(bondOrder("B", "bid", 2)) // a client of this epoch resumes as ever
	succeed(t, "", "verify", "--data", n.Dir)
}

func TestAFIXSessionIsToldOfARestore(t *testing.T) {
	s, n := startAlone(t, "tenor")
	address := start(t, "fix", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--address", n.Address).await(t, `listening on (\S+)`)[0]
	p, offline, backup := logOnWithFIX(t, address, "A", "desk", deskSecret), logOnWithFIX(t, address, "B", "desk", deskSecret), t.TempDir()
	offline.send("5", "58=until later")
	require.Equal(t, "5", offline.read()["35"])
	s.must(offline.conn.Close())
	s.passTime()
	succeed(t, "", "backup", "--data", n.Dir, "--to", backup)
	p.send("D", "11=1|55=M/DE0001135275|54=1|38=1000000|40=2|44=100")
	require.Equal(t, "0", p.read()["150"])
	s.restore(n, backup)
	s.must(n.Start(s.ctx))
	assert.Contains(t, p.read()["58"], "the venue is away")
	assert.Contains(t, p.read()["58"], "cut short")
	s.must(p.conn.Close())

	s.passTime()
	for _, old := range []*fixPeer{p, offline} {
		conn, err := net.Dial("tcp", address)
		s.must(err)
		old.conn, old.reader = conn, bufio.NewReader(conn)
		old.send("A", "98=0|108=300|553=desk|554="+deskSecret)
		assert.Regexp(t, "new SenderSubID.*cut short", old.read()["58"], old.firm)
		s.must(conn.Close())
	}

	s.setUp(`{"type":"set_user","user":"new","role":"trader","participants":["B"],"secret":"` + deskSecret + `"}`)
	p = logOnWithFIX(t, address, "B", "new", deskSecret)
	p.send("D", "11=1|55=M/DE0001135275|54=1|38=1000000|40=2|44=100")
	assert.Regexp(t, fmt.Sprintf(`^%d\.\d+\.0\.1$`, s.dial(client.Config{}).Epoch()), p.read()["17"], "no ExecID is used again")
}

func TestAClusterSeededFromAPromotedNodeHasANewEpoch(t *testing.T) {
	s := startSite(t)
	d := s.dial(client.Config{})
	d.do(bondOrder("A", "offer", 1))
	s.settle()
	for _, n := range s.Nodes {
		n.Kill()
	}
	succeed(t, "", "cluster", "promote", "--data", s.Nodes[0].Dir, "--accept-loss")
	s.Nodes[1].Dir, s.Nodes[2].Dir = t.TempDir(), t.TempDir()
	s.must(s.Start(s.ctx))
	s.handTo(s.Nodes[1])
	requireBehind(t, d.awaitEnd(), "promote")
	taker := s.dial(client.Config{})
	taker.do(bondOrder("B", "bid", 1))
	assert.Greater(t, told[*message.Match](taker)[0].Trade, message.TradeNumber(1_000_000))
}

func TestWhichRepairsBeginAnEpoch(t *testing.T) {
	t.Parallel()
	const login = `{"type":"set_user","user":"ann","role":"operator","secret_hash":"pbkdf2-sha256$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw"}
{"type":"connect","user":"ann","link":"desk"}`
	served, unserved := t.TempDir(), t.TempDir()
	succeed(t, alwaysOpen+login, "run", "--data", served, "-")
	succeed(t, alwaysOpen, "run", "--data", unserved, "-")
	build := func(args ...string) string {
		dir := t.TempDir()
		succeed(t, "", append(args, "--to", dir)...)
		return dir
	}
	epochsAfter := func(dir, lines string) string {
		succeed(t, lines, "run", "--data", dir, "-")
		return strings.Join(regexp.MustCompile(`"after":"\w+"`).FindAllString(strings.Join(journaled(t, dir, "epoch_began"), ""), -1), " ")
	}
	assert.Empty(t, epochsAfter(build("mend", "--data", served), ""), "nothing is lost")
	assert.Equal(t, `"after":"cut"`, epochsAfter(build("cut", "--data", served, "--accept-loss"), ""))
	assert.Equal(t, `"after":"restore"`, epochsAfter(build("mend", "--data", build("restore", "--from", served)), ""), "mending keeps the sign")
	require.NoError(t, os.Remove(filepath.Join(served, "HIGHWATER")))
	assert.Equal(t, `"after":"mend"`, epochsAfter(build("mend", "--data", served), ""))

	restored := build("restore", "--from", unserved)
	assert.Empty(t, epochsAfter(restored, orderLine(1)), "a scenario goes on as it was")
	server := start(t, "serve", "--data", restored, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	server.await(t, "listening")
	server.interrupt(t)
	assert.Equal(t, `"after":"restore"`, epochsAfter(restored, ""), "until it is served")
}
