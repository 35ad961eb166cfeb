package fix

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

// peer is a FIX client. It writes messages as text, with | between fields, holds
// all that it reads to the dictionary, and asks for and makes resends.
type peer struct {
	*rig
	user, firm, target string
	header             string // more fields for every message
	conn               net.Conn
	reader             *bufio.Reader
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
	p.conn, p.reader, p.early, p.asked = conn, bufio.NewReader(conn), map[int]string{}, false
}

func (p *peer) frame(seq int, text, header string) []byte {
	kind, rest, _ := strings.Cut(text+"|", "|")
	text = fmt.Sprintf("%s|49=%s|56=%s|34=%d|52=%s|%s%s", kind, p.firm, p.target, seq, time.Now().Add(-p.clockLag).UTC().Format(timeLayout), p.header+header, rest)
	frame := []byte(strings.ReplaceAll(fmt.Sprintf("8=FIX.4.4|9=%d|%s", len(text), text), "|", "\x01"))
	return append(frame, trailerOf(frame)...)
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
	frame, err := readFrame(p.reader, 1<<20)
	text := strings.ReplaceAll(string(frame), "\x01", "|")
	if err == nil {
		require.NoError(p, validate(frame), text)
	}
	return text, err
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
		_, _ = p.conn.Write(p.frame(seq, text, "43=Y|122="+time.Now().Add(-p.sentAgo).UTC().Format(timeLayout)+"|"))
	}
}

// expect requires the next message to hold each piece. One that starts with ! is a tag that it must lack.
func (p *peer) expect(pieces string) string {
	p.Helper()
	text := p.next()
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
func (p *peer) session() *session {
	p.gateway.mutex.Lock()
	defer p.gateway.mutex.Unlock()
	return p.gateway.sessions[identity{message.User(p.user), message.Participant(p.firm), "", p.target}]
}

// hangUp returns the session once it has ended.
func (p *peer) hangUp() *session {
	s := p.session()
	require.NoError(p, p.conn.Close())
	<-s.released
	return s
}

// buy bids 2% for a million.
func (p *peer) buy(name string) { p.send("35=D|11=%s|55=%s|54=1|38=1000000|40=2|44=2", name, cleared) }

// quiet shows that the session is up, and that nothing else was on its way.
func (p *peer) quiet() {
	p.Helper()
	p.send("35=H|11=nothing|54=1")
	p.expect("35=8 11=nothing 150=I 39=8")
}

// closed requires the connection to end with no further message.
func (p *peer) closed() {
	p.Helper()
	text, err := p.read()
	require.Error(p, err, text)
	require.NotErrorIs(p, err, os.ErrDeadlineExceeded)
}
