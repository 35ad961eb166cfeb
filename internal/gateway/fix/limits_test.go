package fix

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var padding = strings.Repeat("x", 15_000)

func TestAPeerWithTooMuchWaitingIsDropped(t *testing.T) {
	r := newLoneRig(t, Config{writePatience: time.Hour})
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	s := p.session()
	context.AfterFunc(s.life, func() { _ = p.conn.Close() }) // nothing reads from then on, so a send could wait for ever
	for sent := 0; s.life.Err() == nil; sent += len(padding) {
		require.Less(t, sent, 8*maxWaitingBytes)
		p.send("35=1|112=%s", padding)
	}
	require.Equal(t, errSlow, context.Cause(s.life))
}

func TestAPeerThatLeavesAGapIsLoggedOut(t *testing.T) {
	p := newLoneRig(t, Config{}).peer("alpha", "ALPHA").logOn()
	p.quiet()
	s := p.session()
	for n := range maxAheadBytes/len(padding) + 1 {
		_, _ = p.conn.Write(p.frame(1_000_000+n, "35=0|112="+padding, ""))
		if n%100 == 0 {
			p.send("35=0") // a little progress does not excuse the rest
		}
	}
	require.Eventually(t, func() bool { return s.life.Err() != nil }, patience, time.Millisecond)
	require.ErrorContains(t, context.Cause(s.life), "is still missing")
}

func TestAResendLongerThanTheBacklogGoesAtThePeersPace(t *testing.T) {
	r := newLoneRig(t, Config{writePatience: patience})
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	s, last := p.session(), 2*maxWaitingBytes/len(padding)
	for seq := 3; seq <= last; seq++ {
		require.NoError(t, s.store.SaveMessageAndIncrNextSenderMsgSeqNum(seq, p.frame(seq, "35=j|372=D|380=0|58="+padding, "")))
	}
	p.send("35=2|7=3|16=0")
	// The peer reads nothing until the backlog has stopped growing.
	for size := 0; size <= resendBytes || size != s.waiting.size(); time.Sleep(100 * time.Millisecond) {
		require.NoError(t, context.Cause(s.life))
		size = s.waiting.size()
	}
	for seq := 3; seq <= last; seq++ {
		require.NoError(t, p.conn.SetReadDeadline(time.Now().Add(patience)))
		frame, err := readFrame(p.reader, maxBodyBytes)
		require.NoError(t, err)
		require.Equal(t, decimal(seq), bodyOf(frame).Fields[tagMsgSeqNum])
	}
}

func TestOnlyTheGatewayReachesItsEngine(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.quiet()
	dial := func() net.Conn {
		conn, err := net.Dial("tcp", p.session().engine.conn.RemoteAddr().String())
		require.NoError(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
		return conn
	}
	plain := dial()
	_, err := io.WriteString(plain, frameStart+"999999999\x01")
	require.NoError(t, err)
	_, err = io.ReadAll(plain)
	require.NotErrorIs(t, err, os.ErrDeadlineExceeded, "it must not wait for the rest")
	require.ErrorContains(t, tls.Client(dial(), &tls.Config{ServerName: loopback}).Handshake(), "remote error")
	p.quiet()
}

func TestAFieldWithNoValueIsRejected(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.send("35=D|11=|55=%s|54=1|38=1000000|40=2|44=2", cleared)
	p.expect("35=3 371=11 373=4")
	for kind := range handlers {
		for tag := range dictionary().Messages[string(kind)].Tags {
			p.send("35=%s|%d=", kind, tag)
			p.expect("35=3")
		}
	}
	for _, group := range []string{"453=", "453=1|448=|452=12", "453=1|448=a|452="} {
		p.send("35=q|11=a|530=7|%s", group)
		p.expect("35=3 373=4")
	}
	p.quiet()
}
