//go:build unix

package main

import (
	"bufio"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

// fixPeer is a FIX client that never needs a resend.
type fixPeer struct {
	t              *testing.T
	conn           net.Conn
	reader         *bufio.Reader
	firm           string
	sent, received int
}

func logOnWithFIX(t *testing.T, address, firm, user, secret string) *fixPeer {
	conn, err := net.Dial("tcp", address)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
	p := &fixPeer{t: t, conn: conn, reader: bufio.NewReader(conn), firm: firm}
	p.send("A", "98=0|108=300|553="+user+"|554="+secret)
	require.Equal(t, "A", p.read()["35"])
	return p
}

func (p *fixPeer) send(kind, fields string) {
	p.sent++
	text := fmt.Sprintf("35=%s|49=%s|56=TENOR|34=%d|52=%s|%s|", kind, p.firm, p.sent, time.Now().UTC().Format("20060102-15:04:05"), fields)
	text = strings.ReplaceAll(fmt.Sprintf("8=FIX.4.4|9=%d|%s", len(text), text), "|", "\x01")
	var sum byte
	for _, b := range []byte(text) {
		sum += b
	}
	_, err := fmt.Fprintf(p.conn, "%s10=%03d\x01", text, sum)
	require.NoError(p.t, err)
}

func (p *fixPeer) read() map[string]string {
	fields := map[string]string{}
	for fields["10"] == "" {
		field, err := p.reader.ReadString('\x01')
		require.NoError(p.t, err)
		tag, value, _ := strings.Cut(strings.TrimSuffix(field, "\x01"), "=")
		fields[tag] = value
	}
	p.received++
	require.Equal(p.t, fmt.Sprint(p.received), fields["34"])
	return fields
}

func TestAFIXSessionOutlivesAFailover(t *testing.T) {
	const orders = 100
	s := startSite(t)
	seller := s.dial(client.Config{})
	seller.do(fmt.Sprintf(`{"type":"order","participant":"B","id":1,"market":"M","isin":"DE0001135275","side":"offer","kind":"fas","price":100,"quantity":%d000000}`, 2*orders))
	gateway := start(t, "fix", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--address", s.Addresses(), "--hold", "100s")
	p := logOnWithFIX(t, gateway.await(t, `listening on (\S+)`)[0], "A", "desk", deskSecret)
	leader := s.leader()
	for n := range orders {
		p.send("D", fmt.Sprintf("11=%d|55=M/DE0001135275|54=1|38=1000000|40=2|44=100", n))
		if n == orders/2 {
			require.Equal(t, "0", p.read()["150"])
			leader.Kill()
		}
	}
	for n := 0; n < orders; {
		if report := p.read(); report["150"] == "F" {
			require.Equal(t, []string{fmt.Sprint(n), fmt.Sprint(n + 1), "2"}, []string{report["11"], report["880"], report["39"]})
			n++
		}
	}
	seller.do(`{"type":"cancel","participant":"B","id":1}`)
	require.Len(t, told[*message.Match](seller), orders)
	require.NoError(t, p.conn.Close())
	gateway.interrupt(t)
}

func TestAnOperatorSetsFIXNumbersWhileTheGatewayRunsAndWhileItDoesNot(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	fix := func(arguments ...string) string {
		program := start(t, append(append([]string{"fix"}, arguments...), "--data", dir, "--json")...)
		return program.await(t, `(\{.*\})`)[0]
	}
	gateway := start(t, "fix", "--data", dir, "--listen", "127.0.0.1:0", "--address", "127.0.0.1:0")
	gateway.await(t, `listening on (\S+)`)
	require.JSONEq(t, `{"user":"ann","firm":"A","desk":"x","next_in":7,"next_out":1,"connected":false}`,
		fix("set-numbers", "--user", "ann", "--firm", "A", "--desk", "x", "--next-in", "7"))
	gateway.interrupt(t)
	require.JSONEq(t, `{"user":"ann","firm":"A","desk":"x","next_in":7,"next_out":9,"connected":false}`,
		fix("set-numbers", "--user", "ann", "--firm", "A", "--desk", "x", "--next-out", "9"))
}

func TestTheDemoSaysHowToLogOnWithFIX(t *testing.T) {
	t.Parallel()
	demo := start(t, "demo", "--listen", "127.0.0.1:0")
	address := demo.await(t, `FIX 4.4 at (\S+)`)[0]
	logon := demo.await(t, `SenderCompID=(\S+) TargetCompID=TENOR Username=(\S+) Password=(\S+)`)
	p := logOnWithFIX(t, address, logon[0], logon[1], logon[2])
	p.send("D", "11=one|55=DE-LCH/DE0001135275/SPOT1W|54=1|38=10000000|40=2|44=1.93")
	require.Equal(t, "0", p.read()["150"])
	require.NoError(t, p.conn.Close())
	demo.interrupt(t)
}
