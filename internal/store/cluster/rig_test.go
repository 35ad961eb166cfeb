package cluster

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	patience = 30 * time.Second
	grace    = 30 * time.Second
)

var (
	morning = unit.DateOf(2027, 1, 12).Midnight().Add(9 * time.Hour)
	began   = time.Now()
)

func keyOf(t *testing.T, secret string) Key {
	key, err := NewKey([]byte(secret + " is a secret for a test"))
	require.NoError(t, err)
	return key
}

// member is a node in this process. Its clock starts in the morning.
type member struct {
	*Cluster
	stop     context.CancelFunc
	ended    chan error
	released chan struct{}
	closed   chan struct{}

	skew, slept atomic.Int64 // a setting of the wall clock, and time that has passed in an instant
	disk        sync.RWMutex // locked to stall it
	serving     atomic.Pointer[node.Node]
}

func (m *member) clock() (unit.Time, time.Duration) {
	elapsed := time.Since(began) + time.Duration(m.slept.Load())
	return morning.Add(elapsed + time.Duration(m.skew.Load())), elapsed
}

// lead ends the connections when it stops, as a gateway does.
func (m *member) lead(n *node.Node, _ uint64) (func() error, error) {
	m.serving.Store(n)
	return func() error {
		m.serving.Store(nil)
		_ = n.Send(&message.Disconnect{LinkName: desk, GraceSeconds: node.GraceSeconds(grace)}) // only a leader can
		return nil
	}, nil
}

func startMember(t *testing.T, fs vfs.FS, config Config) *member {
	m := joinMember(t, fs, config)
	close(m.released)
	return m
}

// joinMember starts a node that replicates, but runs no venue until it is released.
func joinMember(t *testing.T, fs vfs.FS, config Config) *member {
	m := &member{ended: make(chan error, 1), released: make(chan struct{}), closed: make(chan struct{})}
	store, err := node.OpenStore(node.Config{Dir: "venue", FS: errorfs.Wrap(fs, errorfs.InjectorFunc(func(errorfs.Op) error {
		m.disk.RLock()
		defer m.disk.RUnlock()
		return nil
	}))})
	require.NoError(t, err)
	config.Listen, config.Key, config.Clock = "127.0.0.1:0", keyOf(t, "this"), m.clock
	config.ElectionTimeout = cmp.Or(config.ElectionTimeout, 2*DefaultElectionTimeout) // for a busy machine
	m.Cluster, err = Start(store, config)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	m.stop = stop
	go func() {
		defer close(m.closed)
		select {
		case <-m.released:
		case <-ctx.Done():
		}
		idle := func() (func() error, error) { return func() error { return nil }, nil }
		err := m.Run(ctx, Roles{Live: node.Live{Grace: grace}, Follow: idle, Lead: m.lead})
		assert.NoError(t, m.Close())
		assert.NoError(t, store.Close())
		m.ended <- err
	}()
	t.Cleanup(func() { stop(); <-m.closed })
	return m
}

func startThree(t *testing.T) []*member { return startThreeFrom(t, vfs.NewMem()) }

// startThreeFrom waits until every node knows that all three vote. Were the seed to
// stop sooner, the other two would rightly wait for it.
func startThreeFrom(t *testing.T, seed vfs.FS) []*member {
	second, third := joinMember(t, vfs.NewMem(), Config{ID: 2}), joinMember(t, vfs.NewMem(), Config{ID: 3})
	members := []*member{joinMember(t, seed, Config{ID: 1, Seed: true, Peers: []replica.Member{
		{ID: 2, Address: second.Addr().String(), Role: replica.Joining}, {ID: 3, Address: third.Addr().String(), Role: replica.Joining},
	}}), second, third}
	for _, m := range members {
		require.Eventually(t, func() bool {
			known := m.view().Membership
			return len(known.Members) == len(members) && !known.Forming
		}, patience, time.Millisecond)
	}
	for _, m := range members {
		close(m.released)
	}
	return members
}

// send tries until a leader has acknowledged the commands, and returns that leader.
func send(t *testing.T, members []*member, commands ...message.Command) (leader *member, n *node.Node) {
	t.Helper()
	require.Eventually(t, func() bool {
		return slices.ContainsFunc(members, func(m *member) bool {
			leader, n = m, m.serving.Load()
			return n != nil && n.Send(commands...) == nil
		})
	}, patience, 5*time.Millisecond)
	return leader, n
}

func addFirm(t *testing.T, members []*member, name message.Participant) *member {
	leader, _ := send(t, members, &message.AddParticipant{Participant: name})
	return leader
}

func without(members []*member, gone *member) []*member {
	return slices.DeleteFunc(slices.Clone(members), func(m *member) bool { return m == gone })
}

// crash stops a node with no handing over.
func (m *member) crash() {
	m.Cluster.stop(errStopped)
	<-m.closed
}

// eventsOf returns the leader's events of one type so far, having checked that time never ran backwards.
func eventsOf[E message.Event](t *testing.T, members []*member) (found []E) {
	_, n := send(t, members, &message.Tick{})
	var before unit.Time
	require.NoError(t, n.Replay(t.Context(), 1, message.Seq(lastCommitted(members)), func(_ message.Seq, events []byte) error {
		for record := range venue.Records(events) {
			require.GreaterOrEqual(t, record.Time, before)
			before = record.Time
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			if wanted, ok := event.(E); ok {
				found = append(found, wanted)
			}
		}
		return nil
	}))
	return found
}

func lastCommitted(members []*member) (last uint64) {
	for _, m := range members {
		last = max(last, uint64(m.view().Committed))
	}
	return last
}

var desk = message.LinkName{User: "trader", Link: "desk"}

// restOrder leaves one order in a book, from a link that cancels on disconnect.
func restOrder(t *testing.T, members []*member) (leader *member) {
	const bund = "DE0001135275"
	markets := []message.Market{"M"}
	setUp := []message.Command{
		&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "M", Rulebook: "brokertec-repo-2024", Clearing: "bilateral", Currency: "EUR", Calendar: "TARGET"}}},
		&message.AddSecurity{Security: message.Security{
			ISIN: bund, Markets: markets, Currency: "EUR", Coupon: 4 * unit.Scale, Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2005, 1, 4), MaturityDate: unit.DateOf(2037, 1, 4),
		}},
		&message.SetPrice{ISIN: bund, CleanPrice: 110 * unit.Scale},
		&message.AddParticipant{Participant: "A", Markets: markets},
		&message.SetUser{Account: message.Account{User: desk.User, Role: message.Trader, Participants: []message.Participant{"A"}}, Secret: "a trader's secret for a test"},
		&message.Connect{LinkName: desk, Token: 1, CancelOnDisconnect: true},
	}
	leader, n := send(t, members, setUp...)
	sender := n.NewSender()
	require.NoError(t, sender.Add(n.Now(), message.Origin{Link: 1, Number: 1}, &message.Order{
		Participant: "A", ID: 1, Book: message.Book{Market: "M", ISIN: bund, Tenor: "SN"},
		Side: 1, Kind: message.FillAndStore, Quoted: message.AtRate(2 * unit.Scale), Quantity: 5_000_000,
	}))
	require.NoError(t, sender.Flush())
	require.Len(t, eventsOf[*message.Accepted](t, members), 1)
	return leader
}

// pass moves time on, for every node alike.
func pass(members []*member, d time.Duration) {
	for _, m := range members {
		m.slept.Add(int64(d))
	}
}

// hearLeader waits until every node has had a message that the leader sent after the call.
func hearLeader(t *testing.T, members []*member) {
	for range 2 {
		send(t, members, &message.Tick{})
		last := lastCommitted(members)
		require.Eventually(t, func() bool {
			return !slices.ContainsFunc(members, func(m *member) bool { return uint64(m.view().Committed) < last })
		}, patience, time.Millisecond)
	}
}
