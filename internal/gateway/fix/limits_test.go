package fix

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var padding = strings.Repeat("x", 15_000)

func TestAPeerThatStopsReadingIsDropped(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{writePatience: time.Second, NoMessageLog: true})
	deaf, other := r.peer("alpha", "ALPHA").logOn(), r.peer("beta", "BETA").logOn()
	deaf.quiet()
	require.NoError(t, deaf.conn.(*net.TCPConn).SetReadBuffer(4096))
	c := deaf.session()
	for sent := 0; c.life.Err() == nil; sent += len(padding) {
		require.Less(t, sent, 8*requestsPauseBytes)
		deaf.send("35=1|112=%s", padding)
	}
	<-c.released
	other.quiet()
}

func TestAStalledSessionHoldsLittleAndDelaysNobody(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{writePatience: time.Hour, NoMessageLog: true})
	deaf, other := r.peer("alpha", "ALPHA").logOn(), r.peer("beta", "BETA").logOn()
	deaf.quiet()
	c, conn := deaf.session(), deaf.conn
	go func() {
		for seq := len(deaf.sent) + 1; ; seq++ {
			if _, err := conn.Write(deaf.frame(seq, "35=1|112="+padding, "")); err != nil {
				return
			}
		}
	}()
	waiting := 0
	r.eventually(func() (isHeld bool) {
		c.take(func(t *turn) { isHeld, waiting = t.isHeld, t.output.bytes })
		return isHeld
	})
	require.Less(t, waiting, requestsPauseBytes+2*len(padding))
	other.buy("a")
	other.expect("150=0")
}

func TestALongResendGoesAtThePeersPace(t *testing.T) {
	const messages = 2 * requestsPauseBytes / 15_000
	r := newVenue(t)
	r.startGateway(Config{writePatience: patience, NoMessageLog: true})
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	c := p.session()
	c.take(func(t *turn) {
		for range messages {
			t.keepFrame(p.frame(int(t.progress.NextOut), "35=j|372=D|380=0|58="+padding, ""), t.progress.NextOut)
			t.progress.NextOut++
		}
	})
	p.send("35=2|7=3|16=0")
	for seq := 3; seq < 3+messages; seq++ {
		p.raw(fmt.Sprintf("35=j 43=Y 34=%d", seq))
		c.take(func(t *turn) { require.LessOrEqual(p, t.output.bytes, pieceBytes) })
	}
}

func TestAPeerThatReadsSlowlyDoesNotKeepTheGatewayFromStopping(t *testing.T) {
	const resends = 500 // of 1.5 MB each, which would take minutes
	r := newVenue(t)
	r.startGateway(Config{writePatience: 2 * time.Second, NoMessageLog: true})
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	c := p.session()
	c.take(func(t *turn) {
		for range 100 {
			t.keepFrame(p.frame(int(t.progress.NextOut), "35=j|372=D|380=0|58="+padding, ""), t.progress.NextOut)
			t.progress.NextOut++
		}
	})
	go func() {
		for room := make([]byte, 256<<10); ; time.Sleep(50 * time.Millisecond) {
			if _, err := p.conn.Read(room); err != nil {
				return
			}
		}
	}()
	require.NoError(t, p.conn.SetReadDeadline(time.Time{}))
	for range resends {
		p.send("35=2|7=3|16=0")
	}
	r.eventually(func() (all bool) {
		c.take(func(t *turn) { all = int(t.progress.NextIn) > len(p.sent) || t.life.Err() != nil })
		return all
	})
	r.gateway.end(errStopping)
	r.eventually(func() bool { return p.session() == nil })
}

func TestPipelinedOrdersShareTheirSyncs(t *testing.T) {
	const orders = 100 // which fit the store's first memtable, whose end would wait for a sync
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.quiet()
	var frames []byte
	for n := range orders {
		p.sent = append(p.sent, fmt.Sprintf("35=D|11=%d|55=%s|54=1|38=1000000|40=2|44=2", n, cleared))
		frames = append(frames, p.frame(len(p.sent), p.sent[len(p.sent)-1], "")...)
	}
	// A slow disk: no sync can start until all the answers are waiting for one.
	c := p.session()
	var before uint64
	c.take(func(t *turn) { before = t.output.started })
	release := p.holdSyncs()
	_, err := p.conn.Write(frames)
	require.NoError(t, err)
	p.eventually(func() (all bool) {
		c.take(func(t *turn) { all = len(t.idOf) == orders })
		return all
	})
	release()
	for n := range orders {
		p.expect(fmt.Sprintf("150=0 11=%d", n))
	}
	c.take(func(t *turn) { require.LessOrEqual(p, t.output.started-before, uint64(2)) })
}

func TestBusySessionsAllFinish(t *testing.T) {
	const orders = 300
	r := newRig(t)
	peers := make([]*peer, 4)
	for at := range peers {
		peers[at] = r.peer("alpha", "ALPHA")
		peers[at].header = fmt.Sprintf("50=desk %d|", at)
		peers[at].logOn()
		for n := range orders {
			peers[at].buy(fmt.Sprint(n))
		}
	}
	for _, p := range peers {
		p.until(fmt.Sprintf("150=0 11=%d", orders-1))
		p.send("35=AF|584=m|585=7")
	}
	for _, p := range slices.Backward(peers) {
		for n := range orders {
			p.expect(fmt.Sprintf("150=I 911=%d 11=%d", orders, n))
		}
	}
}

func TestAConnectionThatEndsWithUnreadMessagesLeavesNothingRunning(t *testing.T) {
	r := newRig(t)
	for range 5 {
		p := r.peer("alpha", "ALPHA").reset()
		p.raw("35=A")
		_, err := p.conn.Write(slices.Concat(p.frame(1, "35=0", ""), p.frame(2, "35=5", ""), p.frame(3, "35=0", "")))
		require.NoError(t, err)
		require.Contains(t, p.raw("35=5"), "MsgSeqNum too low, expecting 2 but received 1")
		p.closed()
		p.hangUp()
	}
	r.stopGateway() // which waits for every goroutine
}
