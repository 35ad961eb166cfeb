package fix

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
)

const timeLayout = "20060102-15:04:05.000"

// peer is a FIX client. It writes messages as text, with | between fields, holds
// all that it reads to the dictionary, and asks for and makes resends.
type peer struct {
	*rig
	user, firm, target string
	header             string // more fields for every message
	conn               net.Conn
	input              *tagvalue.Scanner
	dialect            dialect
	sent               []string
	expected           int
	early              map[int]string
	asked              bool
	sentAgo, clockLag  time.Duration // of what it resends, and of all that it sends
	received           []string
}

func (r *rig) peer(user, firm string) *peer {
	return &peer{rig: r, user: user, firm: firm, target: CompID, expected: 1}
}

// logOn does not wait for the answer.
func (p *peer) logOn(more ...string) *peer {
	p.connect()
	p.send("35=A|98=0|108=300|553=%s|554=%s%s", p.user, password, strings.Join(more, ""))
	return p
}

func (p *peer) connect() {
	conn, err := net.Dial("tcp", p.address)
	require.NoError(p, err)
	p.Cleanup(func() { _ = conn.Close() })
	p.conn, p.input, p.early, p.asked = conn, new(tagvalue.Scanner), map[int]string{}, false
}

func (p *peer) frame(seq int, text, header string) []byte {
	kind, rest, _ := strings.Cut(text+"|", "|")
	text = fmt.Sprintf("%s|49=%s|56=%s|34=%d|52=%s|%s%s", kind, p.firm, p.target, seq, p.clock().Add(-p.clockLag).UTC().Format(timeLayout), p.header+header, rest)
	frame := []byte(strings.ReplaceAll(fmt.Sprintf("8=FIX.4.4|9=%d|%s", len(text), text), "|", "\x01"))
	var sum byte
	for _, b := range frame {
		sum += b
	}
	return fmt.Appendf(frame, "10=%03d\x01", sum)
}

// send ignores a broken connection, which the next read finds.
func (p *peer) send(format string, values ...any) {
	p.sent = append(p.sent, fmt.Sprintf(format, values...))
	_ = p.conn.SetWriteDeadline(time.Now().Add(patience))
	_, _ = p.conn.Write(p.frame(len(p.sent), p.sent[len(p.sent)-1], ""))
}

func valueOf(text, tag string) string {
	_, rest, _ := strings.Cut(text, "|"+tag+"=")
	value, _, _ := strings.Cut(rest, "|")
	return value
}

func (p *peer) number(text, tag string) int {
	n, err := strconv.Atoi(valueOf(text, tag))
	require.NoError(p, err, text)
	return n
}

func (p *peer) read() (string, error) {
	_ = p.conn.SetReadDeadline(time.Now().Add(patience))
	frame := p.input.Next()
	for ; frame == nil; frame = p.input.Next() {
		if err := p.input.Fill(p.conn); err != nil {
			return "", err
		}
	}
	requireValid(p.T, frame, p.dialect)
	return strings.ReplaceAll(string(frame), "\x01", "|"), nil
}

// raw requires the next message, of any kind, to hold each piece.
func (p *peer) raw(pieces string) string {
	p.Helper()
	text, err := p.read()
	require.NoError(p, err)
	p.expected = max(p.expected, p.number(text, "34")+1)
	return p.holds(text, pieces)
}

// next returns the next message in sequence, other than those that keep the session going.
func (p *peer) next() string {
	p.Helper()
	for {
		text, isEarly := p.early[p.expected]
		if !isEarly {
			p.receive()
			continue
		}
		p.expected++
		switch valueOf(text, "35") {
		case "4":
			p.expected = p.number(text, "36")
		case "A", "0", "1", "2":
		default:
			p.received = append(p.received, text)
			return text
		}
	}
}

func (p *peer) receive() {
	p.Helper()
	text, err := p.read()
	require.NoError(p, err)
	seq := p.number(text, "34")
	require.True(p, seq >= p.expected || valueOf(text, "43") == "Y", "a number is used twice: %s", text)
	p.early[seq] = text
	if valueOf(text, "35") == "2" {
		p.resend(p.number(text, "7"))
	}
	if seq > p.expected && !p.asked {
		p.asked = true
		p.send("35=2|7=%d|16=0", p.expected)
	}
}

func (p *peer) resend(from int) {
	for seq := from; seq <= len(p.sent); seq++ {
		text := p.sent[seq-1]
		if strings.HasPrefix(text, "35=A|") || strings.HasPrefix(text, "35=2|") {
			text = fmt.Sprintf("35=4|123=Y|36=%d", seq+1)
		}
		_, _ = p.conn.Write(p.frame(seq, text, "43=Y|122="+p.clock().Add(-p.sentAgo).UTC().Format(timeLayout)+"|"))
	}
}

// expect requires the next message to hold each piece. One that starts with ! is a tag that it must lack.
func (p *peer) expect(pieces string) string {
	p.Helper()
	return p.holds(p.next(), pieces)
}

// until passes over the messages before one that holds each piece.
func (p *peer) until(pieces string) string {
	p.Helper()
	for {
		text := p.next()
		if !slices.ContainsFunc(strings.Fields(pieces), func(piece string) bool { return !strings.Contains(text, "|"+piece+"|") }) {
			return text
		}
	}
}

func (p *peer) holds(text, pieces string) string {
	p.Helper()
	for piece := range strings.SplitSeq(pieces, " ") {
		if tag, absent := strings.CutPrefix(piece, "!"); absent {
			require.NotContains(p, text, "|"+tag+"=")
		} else {
			require.Contains(p, text, "|"+piece+"|")
		}
	}
	return text
}

// session is the gateway's side of the connection, or nil.
func (p *peer) session() *connection { return p.gateway.connections()[p.identity()] }

func (p *peer) identity() identity {
	return identity{message.User(p.user), message.Participant(p.firm), "", p.target}
}

// hangUp returns once the gateway has let the session go.
func (p *peer) hangUp() {
	require.NoError(p, p.conn.Close())
	p.eventually(func() bool { return p.session() == nil })
}

// logOut requires that nothing but the answer is on its way.
func (p *peer) logOut() {
	p.Helper()
	p.send("35=5")
	p.expect("35=5")
	p.closed()
	p.hangUp()
}

// reset logs on with both numbers at 1.
func (p *peer) reset(more ...string) *peer {
	p.sent, p.expected = nil, 1
	return p.logOn(append(more, "|141=Y")...)
}

// sweep lets time pass for a session that is not logged on, and returns once a Logon has swept its records.
func (p *peer) sweep(d time.Duration, today string) {
	p.pass(d)
	p.logOn().quiet()
	c := p.session()
	c.take(func(t *turn) {
		t.progress.Today, _ = parseDate(today)
		for t.progress.Sweeping, t.progress.SweptAt = "", 0; t.progress.SweptAt == 0; {
			t.sweep()
		}
		t.flush()
	})
}

// count returns how many records a session that is logged on has in a table.
func (p *peer) count(of table) (records int) {
	p.session().take(func(t *turn) {
		t.flush()
		t.scan(of.key(), func(key, []byte) bool {
			records++
			return true
		})
	})
	return records
}

// buy bids 2% for a million.
func (p *peer) buy(name string) { p.send("35=D|11=%s|55=%s|54=1|38=1000000|40=2|44=2", name, cleared) }

// quiet shows that the session is up, and that nothing else was on its way.
func (p *peer) quiet() {
	p.Helper()
	p.send("35=g|335=quiet|336=*|263=0")
	p.expect("35=h 335=quiet")
}

// closed requires the connection to end with no further message.
func (p *peer) closed() {
	p.Helper()
	text, err := p.read()
	require.Error(p, err, text)
	require.NotErrorIs(p, err, os.ErrDeadlineExceeded)
}
