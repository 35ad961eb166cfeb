package whole

import (
	"context"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/command/server"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

const (
	market   message.Market = "M"
	bond     message.ISIN   = "DE0001135275"
	operator                = server.FirstOperator
	password                = "a secret for every user of a test"

	buyer, seller message.Participant = "BUYER", "SELLER"
	// keeper rests one order, on a link that cancels on disconnect. No fault is its own, so the order must stay.
	keeper message.Participant = "KEEPER"

	readersHost, operatorsHost host = "127.0.1.1", "127.0.1.2"
)

var morning = time.Date(2027, time.January, 12, 9, 0, 0, 0, time.UTC)

// world is a cluster of three and its clients. One goroutine deals the faults.
type world struct {
	t         *testing.T
	seed      uint64
	random    *rand.Rand
	log       *slog.Logger
	rulebooks *rulebook.Library
	key       cluster.Key
	network   *network
	machines  []*machine
	lastID    replica.NodeID
	hosts     int

	clients     []*client.Client
	traders     []*desk
	keeper      *desk
	stopTrading func()
	ledger      ledger

	life          context.Context
	running       sync.WaitGroup
	over          atomic.Bool
	orders, reads atomic.Int64

	mutex  sync.Mutex
	told   message.Seq // the latest that any desk has heard of, in this epoch
	trades map[message.TradeNumber]message.Stamp
}

func newWorld(t *testing.T, seed uint64, rulebooks *rulebook.Library) *world {
	time.Sleep(time.Until(morning))
	w := &world{
		t: t, seed: seed, random: rand.New(rand.NewPCG(seed, 0)), log: slog.New(slog.NewTextHandler(t.Output(), nil)), rulebooks: rulebooks,
		network: newNetwork(seed), life: t.Context(), trades: map[message.TradeNumber]message.Stamp{},
	}
	t.Cleanup(w.close)
	var err error
	w.key, err = cluster.NewKey([]byte(password))
	w.must(staysUp, err)
	for range 3 {
		w.machines = append(w.machines, &machine{world: w, host: w.newHost(), id: w.newID(), dir: t.TempDir(), disk: vfs.NewCrashableMem()})
	}
	w.must(staysUp, w.found(w.machines[0]))
	w.form(w.machines[0])
	w.openDesks()
	return w
}

func (w *world) close() {
	w.over.Store(true)
	for _, m := range w.machines {
		if m.process != nil {
			m.kill()
		}
	}
	for _, c := range w.clients {
		_ = c.Close() // its venue has gone
	}
	w.running.Wait()
	time.Sleep(time.Minute) // for the last connections to time out
}

func (w *world) newHost() host {
	w.hosts++
	return host(fmt.Sprint("127.0.0.", w.hosts))
}

func (w *world) newID() replica.NodeID {
	w.lastID++
	return w.lastID
}

func pick[T any](w *world, from ...T) T { return from[w.random.IntN(len(from))] }

func (w *world) pause(least, most time.Duration) {
	time.Sleep(least + time.Duration(w.random.Int64N(int64(most-least)+1)))
	w.endIfFailed()
}

// found gives a machine a single venue with a market, under the first rules or the newest.
func (w *world) found(m *machine) error {
	key, err := pbkdf2.Key(sha256.New, password, []byte("salt"), 1, sha256.Size) // one round, since every failover checks it again
	if err != nil {
		return err
	}
	hash, markets := message.Note("pbkdf2-sha256$1$salt$"+base64.RawStdEncoding.EncodeToString(key)), []message.Market{market}
	commands := []message.Command{
		&message.SetUser{Account: message.Account{User: operator, Role: message.Operator}, SecretHash: hash},
		&message.AddMarket{MarketSpec: message.MarketSpec{
			MarketName: message.MarketName{Market: market, Rulebook: "brokertec-bonds-2019", Clearing: "LCH SA", Currency: "EUR", Calendar: "TARGET"},
		}},
		&message.AddSecurity{Security: message.Security{
			ISIN: bond, Markets: markets, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2005, 1, 4), MaturityDate: unit.DateOf(2037, 1, 4),
		}},
	}
	for _, firm := range []message.Participant{buyer, seller, keeper} {
		account := message.Account{User: message.User(firm), Role: message.Trader, Participants: []message.Participant{firm}}
		commands = append(commands, &message.AddParticipant{Participant: firm, Markets: markets}, &message.SetUser{Account: account, SecretHash: hash})
	}
	store, err := node.OpenStore(m.store())
	if err != nil {
		return err
	}
	support := node.Support{m.id: pick(w, rules.First, rules.First, rules.Newest)}
	store.ConsultMembers(func() node.Support { return support })
	n, err := store.Lead(replay.Log(store.Journal()))
	if err == nil {
		err = errors.Join(n.SetUp(commands...), n.Close())
	}
	return errors.Join(err, store.Close())
}

// form starts a cluster from the single venue on one machine.
func (w *world) form(seed *machine) {
	peers := w.except(seed)
	for _, m := range peers {
		m.disk = vfs.NewCrashableMem()
		m.start()
	}
	seed.seed(peers...)
	w.ledger = ledger{end: w.leader().journal().Committed()}
}

func (w *world) openDesks() {
	w.traders, w.keeper = []*desk{w.openDesk(buyer, false), w.openDesk(seller, false)}, w.openDesk(keeper, true)
	w.keeper.order(message.Bid, 99)
	ctx, cancel := context.WithCancel(w.life)
	w.stopTrading = cancel
	for i, side := range []message.Side{message.Bid, message.Offer} {
		d := w.traders[i]
		w.running.Go(func() { d.trade(ctx, side) })
		w.pause(0, orderInterval)
	}
	for _, m := range w.machines {
		w.running.Go(func() { w.keepReading(ctx, m.host) })
	}
	w.settle()
}

func (w *world) desks() []*desk { return append(slices.Clone(w.traders), w.keeper) }

// leader returns the running node that has served in the latest term.
func (w *world) leader() (leader *machine) {
	w.await(resumes, patience, "a leader", func() bool {
		var latest uint64
		for _, m := range w.machines {
			if term := m.term.Load(); term > latest && !m.mayStop.Load() {
				leader, latest = m, term
			}
		}
		return leader != nil
	})
	return leader
}

// cast returns the leader, and the followers in either order.
func (w *world) cast() (leader, first, second *machine) {
	leader = w.leader()
	followers, i := w.except(leader), w.random.IntN(2)
	return leader, followers[i], followers[1-i]
}

func (w *world) except(m *machine) []*machine {
	return slices.DeleteFunc(slices.Clone(w.machines), func(other *machine) bool { return other == m })
}

func hostsOf(machines ...*machine) (hosts []host) {
	for _, m := range machines {
		hosts = append(hosts, m.host)
	}
	return hosts
}

func hostsOfDesks(desks ...*desk) (hosts []host) {
	for _, d := range desks {
		hosts = append(hosts, d.host)
	}
	return hosts
}

// around returns the hosts of the other nodes and of the desks.
func (w *world) around(m *machine) []host {
	return append(hostsOf(w.except(m)...), hostsOfDesks(w.desks()...)...)
}

// ask is tenor cluster.
func (w *world) ask(request cluster.Request) cluster.Answer {
	answer, err := cluster.Ask(w.life, w.key.Via(w.network.plugIn(operatorsHost).dial), w.leader().member().Address, request)
	w.must(resumes, err)
	return answer
}

// settle leaves the cluster whole and trading, for long enough that each node remembers the others.
func (w *world) settle() {
	w.expectTrading(resumes, patience)
	w.pause(time.Second, 1200*time.Millisecond)
	w.readLedger()
}
