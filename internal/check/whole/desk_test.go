package whole

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	orderInterval = 100 * time.Millisecond
	readInterval  = 60 * time.Millisecond
	// clockTolerance is how far apart the product lets clocks be.
	clockTolerance = 2 * time.Second
)

// desk is a firm's client, on a host of its own, for one epoch.
type desk struct {
	world  *world
	firm   message.Participant
	host   host
	client *client.Client

	mutex    sync.Mutex
	sent     map[message.ID]time.Time
	answered time.Time // when the last order that has been accepted was sent
	told     []client.Event
}

func (w *world) dial(h host, config client.Config) *client.Client {
	var addresses []string
	for _, m := range w.machines {
		addresses = append(addresses, string(m.host)+nativePort)
	}
	config.Address, config.Secret, config.Dial = strings.Join(addresses, ","), password, w.network.plugIn(h).dial
	config.OnConnection = func(err error) { w.log.Info("a client's connection", "user", config.User, "lost", err) }
	c, err := client.Dial(w.life, config)
	w.must(resumes, err)
	w.clients = append(w.clients, c)
	return c
}

func (w *world) openDesk(firm message.Participant, cancelOnDisconnect bool) *desk {
	d := &desk{world: w, firm: firm, host: w.newHost(), sent: map[message.ID]time.Time{}}
	link := message.Label(fmt.Sprint("desk", len(w.clients)))
	d.client = w.dial(d.host, client.Config{User: message.User(firm), Link: link, CancelOnDisconnect: cancelOnDisconnect, OnEvent: d.hear})
	return d
}

func (d *desk) order(side message.Side, price unit.Price) {
	id := message.ID(d.world.orders.Add(1))
	d.mutex.Lock()
	d.sent[id] = time.Now()
	d.mutex.Unlock()
	_, err := d.client.Send(&message.Order{
		Participant: d.firm, ID: id, Book: message.Book{Market: market, ISIN: bond}, Kind: message.FillAndStore,
		Side: side, Quoted: message.AtPrice(price * unit.Scale), Quantity: 1_000_000,
	})
	if err != nil {
		d.world.fail(delivered, "%s's client has stopped: %v", d.firm, err)
	}
}

// trade does not wait for answers, so every fault finds orders on their way.
func (d *desk) trade(ctx context.Context, side message.Side) {
	for wait.Sleep(ctx, orderInterval) == nil {
		d.order(side, 100)
	}
}

func (d *desk) hear(e client.Event) {
	w := d.world
	w.noteTold(e)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.told = append(d.told, e)
	switch event := e.Event.(type) {
	case *message.Accepted:
		d.answered = d.sent[event.ID]
		if e.Time < unit.TimeOf(d.answered.Add(-clockTolerance)) || e.Time > unit.TimeOf(time.Now().Add(clockTolerance)) {
			w.fail(keepsTime, "an order that was sent at %s has the time %s", d.answered, e.Time)
		}
	case *message.Rejected:
		w.fail(appliesOnce, "%s's order %d was refused: %s", d.firm, event.ID, event.Message)
	case *message.Cancelled:
		if _, own := d.sent[event.ID]; own {
			w.fail(keepsOrders, "%s's order %d was cancelled: %s", d.firm, event.ID, event.Reason)
		}
	}
}

func (d *desk) isAnsweredSince(t time.Time) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return !d.answered.Before(t)
}

// keepReading asks one machine over HTTP, whatever its role. The readers' host is never cut off.
func (w *world) keepReading(ctx context.Context, at host) {
	transport := &http.Transport{DialContext: w.network.plugIn(readersHost).dial}
	defer transport.CloseIdleConnections()
	for wait.Sleep(ctx, readInterval) == nil {
		told := w.lastTold()
		if seq, answered := readSeq(ctx, transport, at); answered && seq < told {
			w.fail(readsFresh, "%s answered as of command %d, after a client was told of %d", at, seq, told)
		} else if answered {
			w.reads.Add(1)
		}
	}
}

func readSeq(ctx context.Context, transport http.RoundTripper, at host) (_ message.Seq, answered bool) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+string(at)+httpPort+"/v1/orders?limit=1", nil)
	if err != nil {
		return 0, false
	}
	request.Header.Set("Authorization", "Bearer "+web.Token(operator, password))
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0, false
	}
	defer func() { _ = response.Body.Close() }()
	var page struct {
		Seq message.Seq `json:"seq"`
	}
	body, err := io.ReadAll(response.Body)
	answered = err == nil && response.StatusCode == http.StatusOK && json.Unmarshal(body, &page) == nil
	return page.Seq, answered
}
