package native

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	password = "correct horse battery"
	bund     = "DE0001102580"
	million  = 1_000_000
	patience = 30 * time.Second
)

var morning = unit.TimeOf(time.Date(2026, 3, 3, 9, 0, 0, 0, time.UTC))

// rig is a live venue on loopback. Markets CCP and BIL have firms A, B and C, with
// traders ann, bob and cat. Market OTHER has none. rita only reads for A, and op
// is the operator.
type rig struct {
	testing.TB
	config Config
	dir    string
	staged bool
	disk   *vfs.MemFS
	began  time.Time
	node   *node.Node
	server *Server
}

func newRig(t testing.TB, config Config) *rig { return newRigIn(t, config, "") }

// newRigIn keeps the journal in a real directory, if one is given.
func newRigIn(t testing.TB, config Config, dir string) *rig {
	return (&rig{TB: t, config: config, dir: dir}).open()
}

// newStagedRig has a venue that goes on applying commands while a listener is held up.
func newStagedRig(t testing.TB) *rig { return (&rig{TB: t, staged: true}).open() }

func (r *rig) open() *rig {
	r.config, r.disk, r.began = patient(r.config), vfs.NewCrashableMem(), time.Now()
	r.start(referenceData()...)
	r.Cleanup(r.stop)
	return r
}

// patient keeps a stall of the machine from passing for a silent peer, unless the test is about that.
func patient(config Config) Config {
	config.Address, config.Heartbeat, config.loginWait = "127.0.0.1:0", cmp.Or(config.Heartbeat, patience), cmp.Or(config.loginWait, patience)
	config.historyBytes = cmp.Or(config.historyBytes, 8<<20) // less to clear for each test
	return config
}

func referenceData() []message.Command {
	markets := []message.Market{"CCP", "BIL"}
	return []message.Command{
		market("CCP", "LCH"), market("BIL", message.Bilateral), market("OTHER", "LCH"),
		&message.AddSecurity{Security: message.Security{
			ISIN: bund, Markets: markets, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2022, 1, 7), MaturityDate: unit.DateOf(2032, 2, 15),
		}},
		&message.SetPrice{ISIN: bund, CleanPrice: 90 * unit.Scale},
		&message.AddParticipant{Participant: "A", Markets: markets},
		&message.AddParticipant{Participant: "B", Markets: markets},
		&message.AddParticipant{Participant: "C", Markets: markets},
		user("op", message.Operator), user("rita", message.ReadOnly, "A"),
		user("ann", message.Trader, "A"), user("bob", message.Trader, "B"), user("cat", message.Trader, "C"),
	}
}

func market(name message.Market, clearing message.Clearing) *message.AddMarket {
	return &message.AddMarket{MarketSpec: message.MarketSpec{
		MarketName: message.MarketName{Market: name, Rulebook: "brokertec-repo-2024", Clearing: clearing, Currency: "EUR", Calendar: "EVERY_DAY"},
		Terms:      message.Terms{Open: message.Some[message.Clock](0), Close: message.Some[message.Clock](24 * 60)},
	}}
}

func user(name message.User, role message.Role, firms ...message.Participant) *message.SetUser {
	return &message.SetUser{Account: message.Account{User: name, Role: role, Participants: firms}, SecretHash: secrettest.Hash(password)}
}

func order(market message.Market, firm message.Participant, id int, side message.Side, basisPoints int) *message.Order {
	return &message.Order{
		Participant: firm, ID: message.ID(id), Book: message.Book{Market: market, ISIN: bund, Tenor: "TN"}, Side: side,
		Kind: message.FillAndStore, Quoted: message.AtRate(unit.Rate(basisPoints) * unit.Scale / 100), Quantity: million,
	}
}

func (r *rig) start(setUp ...message.Command) {
	var err error
	where := node.Config{Dir: r.dir}
	if r.dir == "" {
		where = node.Config{Dir: "venue", FS: r.disk}
	}
	where.Staged = r.staged
	r.node, err = node.Open(where)
	require.NoError(r, err)
	require.NoError(r, r.node.GoLive(node.Live{Grace: r.config.Grace, Clock: func() (unit.Time, time.Duration) {
		elapsed := time.Since(r.began)
		return morning.Add(elapsed), elapsed
	}}))
	require.NoError(r, r.node.SetUp(setUp...))
	r.server, err = Listen(r.node, r.config)
	require.NoError(r, err)
}

func (r *rig) stop() {
	require.NoError(r, r.server.Close())
	require.NoError(r, r.node.Close())
}

func (r *rig) address() string { return r.server.Addr().String() }

func (r *rig) ctx() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	r.Cleanup(cancel)
	return ctx
}

func (r *rig) eventually(what string, condition func() bool) {
	r.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(time.Millisecond) {
		require.True(r, time.Now().Before(deadline), "waited in vain until %s", what)
	}
}

func (r *rig) standing(name message.User) standing {
	now, err := r.server.standingOf(&message.Connect{LinkName: message.LinkName{User: name, Link: "default"}})
	require.NoError(r, err)
	return now
}

// truth is what a replay of the journal shows a user's default link.
func (r *rig) truth(name message.User, from client.Position, until message.Seq) (events []client.Event) {
	now := r.standing(name)
	viewer := view.Of(now.account, now.link.ID)
	require.NoError(r, r.node.Replay(r.ctx(), from.Seq, until, func(_ message.Seq, batch []byte) error {
		for record := range venue.Records(batch) {
			if !viewer.Sees(&record) || record.Seq == from.Seq && record.Index < from.Index {
				continue
			}
			data, err := viewer.Append(nil, &record)
			require.NoError(r, err)
			event := client.Event{Stamp: record.Stamp}
			event.Event, err = message.DecodeEvent(data)
			require.NoError(r, err)
			if record.Origin.Link == now.link.ID {
				event.Number = record.Origin.Number
			}
			events = append(events, event)
		}
		return nil
	}))
	return events
}

func (r *rig) everything() []client.Event { return r.truth("op", client.Beginning(), math.MaxUint64) }

// log collects what a callback is given.
type log[T any] struct {
	mutex sync.Mutex
	items []T
}

func (l *log[T]) add(item T) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.items = append(l.items, item)
}

func (l *log[T]) all() []T {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return slices.Clip(l.items)
}

// desk is a client and all that it has been told.
type desk struct {
	*client.Client
	rig    *rig
	name   message.User
	from   client.Position
	events log[client.Event]
	data   log[client.MarketData]
	status log[error]
}

func (r *rig) dial(name message.User) *desk { return r.dialWith(client.Config{User: name}) }

func (r *rig) dialWith(config client.Config) *desk {
	r.Helper()
	d, err := r.tryDial(config)
	require.NoError(r, err)
	return d
}

func (r *rig) tryDial(config client.Config) (_ *desk, err error) {
	d := &desk{rig: r, name: config.User, from: config.From}
	if config.Address == "" {
		config.Address = r.address()
	}
	if config.Secret == "" {
		config.Secret = password
	}
	hook := config.OnEvent
	config.OnEvent = func(e client.Event) {
		if d.events.add(e); hook != nil {
			hook(e)
		}
	}
	config.OnMarketData, config.OnConnection = d.data.add, d.status.add
	if d.Client, err = client.Dial(r.ctx(), config); err == nil {
		r.Cleanup(func() { _ = d.Close() })
	}
	return d, err
}

func (d *desk) do(command message.Command) []client.Event {
	d.rig.Helper()
	events, err := d.Do(d.rig.ctx(), command)
	require.NoError(d.rig, err)
	return events
}

// sync returns once the desk has every event so far.
func (d *desk) sync() message.Seq {
	return d.do(&message.GetDepth{Book: message.Book{Market: "CCP", ISIN: bund, Tenor: "ON"}})[0].Seq
}

// requireWholeStory holds a desk that dialled with a position to the journal.
func (d *desk) requireWholeStory() {
	d.rig.Helper()
	until := d.sync()
	got := slices.DeleteFunc(slices.Clone(d.events.all()), func(e client.Event) bool { return e.Seq > until })
	want := d.rig.truth(d.name, d.from, until)
	require.Equal(d.rig, len(want), len(got), "events of %s", d.name)
	for i := range want {
		require.Equal(d.rig, want[i], got[i], "event %d of %s", i, d.name)
	}
}

// burst sends firm A's resting bids with ids from first on, and waits for them.
func (d *desk) burst(first, count int) {
	d.rig.Helper()
	for id := first; id < first+count; id++ {
		_, err := d.Send(order("CCP", "A", id, message.Bid, 300))
		require.NoError(d.rig, err)
	}
	require.NoError(d.rig, d.Wait(d.rig.ctx(), d.Last()))
}

func only[E message.Event](events []client.Event) (found []E) {
	for _, e := range events {
		if event, ok := e.Event.(E); ok {
			found = append(found, event)
		}
	}
	return found
}

func one[E message.Event](t testing.TB, events []client.Event) E {
	t.Helper()
	found := only[E](events)
	require.Len(t, found, 1)
	return found[0]
}

func requireLogout(t testing.TB, err error, code client.Code) client.Logout {
	t.Helper()
	var logout *client.Logout
	require.ErrorAs(t, err, &logout)
	require.Equal(t, code, logout.Code, logout.Text)
	return *logout
}

func (d *desk) requireStopped(code client.Code) {
	d.rig.Helper()
	select {
	case <-d.Done():
	case <-d.rig.ctx().Done():
	}
	requireLogout(d.rig, d.Err(), code)
}
