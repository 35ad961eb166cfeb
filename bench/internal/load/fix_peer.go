package load

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/tenor/tenor/bench/internal/host"
	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/internal/gateway/wait"
)

// Values of TimeInForce.
const (
	resting   = "0"
	immediate = "3"
)

// fixPeer is the least FIX client, so that the cores go to what is measured. One goroutine sends, and another reads.
type fixPeer struct {
	conn   net.Conn
	header string
	rates  [fixRates]string
	symbol string
	tests  chan string // the TestReqIDs to answer

	seq, orders  int
	content, out []byte

	input    tagvalue.Scanner
	accepted int
}

func (s fixSite) logOn(ctx context.Context, desk string) (*fixPeer, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.gateway)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	book := market.Book()
	p := &fixPeer{
		conn: conn, header: fmt.Sprintf("\x0149=%s\x0150=%s\x0156=%s\x0152=", market.Maker, desk, fix.CompID), tests: make(chan string, 1),
		symbol: fmt.Sprintf("%s/%s/%s", book.Market, book.ISIN, book.Tenor),
	}
	for at := range p.rates {
		p.rates[at] = fixRate(at).String()
	}
	p.add("A", "98=0\x01108=300\x01553=", string(host.User(0)), "\x01554=", s.secret)
	if err := p.flush(); err != nil {
		return nil, err
	}
	answer, err := p.next()
	if err == nil && valueIn(answer, "\x0135=") != "A" {
		err = fmt.Errorf("the Logon was refused: %s", valueIn(answer, "\x0158="))
	}
	return p, err
}

func (p *fixPeer) add(kind string, body ...string) {
	p.seq++
	b := strconv.AppendInt(append(append(append(p.content[:0], "35="...), kind...), "\x0134="...), int64(p.seq), 10)
	b = append(tagvalue.AppendTime(append(b, p.header...), time.Now()), tagvalue.SOH)
	for _, part := range body {
		b = append(b, part...)
	}
	b = append(b, tagvalue.SOH)
	p.content = b
	p.out = tagvalue.Seal(p.out, p.content)
}

func (p *fixPeer) addOrder(timeInForce string) {
	select {
	case id := <-p.tests:
		p.add("0", "112=", id)
	default:
	}
	p.orders++
	p.add("D", "11=", strconv.Itoa(p.orders), "\x0155=", p.symbol, "\x0154=2\x0138=1000000\x0140=2\x0144=", p.rates[p.orders%fixRates], "\x0159=", timeInForce)
}

func (p *fixPeer) flush() error {
	_, err := p.conn.Write(p.out)
	p.out = p.out[:0]
	return err
}

func (p *fixPeer) next() (frame []byte, err error) {
	for frame = p.input.Next(); frame == nil && err == nil; frame = p.input.Next() {
		err = cmp.Or(p.conn.SetReadDeadline(time.Now().Add(patience)), p.input.Fill(p.conn))
	}
	return frame, err
}

func valueIn(frame []byte, prefix string) string {
	_, rest, _ := bytes.Cut(frame, []byte(prefix))
	value, _, _ := bytes.Cut(rest, []byte{tagvalue.SOH})
	return string(value)
}

// exchange runs send, and reads until some orders have been accepted.
func (p *fixPeer) exchange(ctx context.Context, orders int, acknowledge func(), send func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	read := make(chan error, 1)
	go func() {
		read <- p.readAnswers(p.accepted+orders, acknowledge)
		stop()
	}()
	err := send(ctx)
	return cmp.Or(<-read, err)
}

func (p *fixPeer) readAnswers(through int, acknowledge func()) error {
	for p.accepted < through {
		frame, err := p.next()
		switch kind := valueIn(frame, "\x01150="); {
		case err != nil:
			return err
		case kind == "0" && valueIn(frame, "\x0111=") == strconv.Itoa(p.accepted+1):
			p.accepted++
			acknowledge()
		case kind == "4": // the end of an immediate order
		case valueIn(frame, "\x0135=") == "1":
			select {
			case p.tests <- valueIn(frame, "\x01112="):
			default:
			}
		default:
			_ = p.conn.Close() // which frees the sender
			return fmt.Errorf("order %d was answered with %s", p.accepted+1, strings.ReplaceAll(string(frame), "\x01", "|"))
		}
	}
	return nil
}

// flood sends orders as fast as a window allows.
func (p *fixPeer) flood(ctx context.Context, orders int, timeInForce string) error {
	const burst = 64
	window, answers := make(wait.Semaphore, fixWindow/burst), 0
	return p.exchange(ctx, orders, func() {
		if answers++; answers%burst == 0 {
			window.Release()
		}
	}, func(ctx context.Context) (err error) {
		for sent := 0; sent < orders && err == nil; sent += burst {
			if err := window.Acquire(ctx); err != nil {
				return err
			}
			for range min(burst, orders-sent) {
				p.addOrder(timeInForce)
			}
			err = p.flush()
		}
		return err
	})
}

func (p *fixPeer) time(ctx context.Context, l *openLoop) error {
	return p.exchange(ctx, l.total, l.acknowledge, func(ctx context.Context) error {
		return l.run(ctx, func(int) error {
			p.addOrder(resting)
			return p.flush()
		})
	})
}

// stall asks for long answers and reads none, until the connection ends.
func (p *fixPeer) stall() {
	for padding := strings.Repeat("x", 15_000); p.flush() == nil; {
		p.add("1", "112=", padding)
	}
}
