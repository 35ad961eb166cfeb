package node

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

var morning = unit.DateOf(2027, 1, 12).Midnight().Add(9 * 3600e9)

// workload is a bilateral repo market and some trading in it, a command a second.
func workload(orders int) []message.Command {
	const bund = "DE0001135275"
	markets := []message.Market{"M"}
	commands := []message.Command{
		&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "M", Rulebook: "brokertec-repo-2024", Clearing: "bilateral", Currency: "EUR", Calendar: "TARGET"}}},
		&message.AddSecurity{Security: message.Security{
			ISIN: bund, Markets: markets, Currency: "EUR", Coupon: 4 * unit.Scale, Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2005, 1, 4), MaturityDate: unit.DateOf(2037, 1, 4),
		}},
		&message.SetPrice{ISIN: bund, CleanPrice: 110 * unit.Scale},
		&message.AddParticipant{Participant: "A", Markets: markets},
		&message.AddParticipant{Participant: "B", Markets: markets},
	}
	random := rand.New(rand.NewPCG(1, 1))
	for id := range orders {
		commands = append(commands, &message.Order{
			Participant: []message.Participant{"A", "B"}[id%2], ID: message.ID(id + 1), Book: message.Book{Market: "M", ISIN: bund, Tenor: "SN"},
			Side: message.Side(1 + id%2), Kind: message.FillAndStore, Quoted: message.AtRate(unit.Rate(random.IntN(5)) * unit.Scale),
			Quantity: unit.Nominal(2+random.IntN(8)) * 1_000_000, Show: message.Some[unit.Nominal](1_000_000),
		})
	}
	return commands
}

// play sends commands from a given one on, flushing after every few.
func play(n *Node, commands []message.Command, from, to int) error {
	sender := n.NewSender()
	for i := from; i < to; i++ {
		err := n.Prepare(commands[i])
		if err == nil {
			err = sender.Add(morning+unit.Time(i)*1e9, message.Origin{}, commands[i])
		}
		if err == nil && i%7 == 0 {
			err = sender.Flush()
		}
		if err != nil {
			return err
		}
	}
	if err := sender.Flush(); err != nil {
		return err
	}
	return n.Drain()
}

// tape collects what a node publishes.
type tape struct {
	mutex  sync.Mutex
	last   message.Seq
	events []byte
}

func (t *tape) add(last message.Seq, events []byte) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.last, t.events = last, append(t.events, events...)
	return nil
}

func (t *tape) read() (message.Seq, []byte) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.last, slices.Clone(t.events)
}

func open(t *testing.T, config Config, into *tape) *Node {
	config.Dir = "venue"
	n, err := Open(config)
	require.NoError(t, err)
	n.Listen(into.add)
	return n
}

// straightThrough is the truth: the commands applied to a venue, with no node.
func straightThrough(t *testing.T, commands []message.Command) (events []byte) {
	n := open(t, Config{FS: vfs.NewMem()}, new(tape))
	defer func() { require.NoError(t, n.Close()) }()
	v := venue.NewAt(rules.Newest)
	for i, command := range commands {
		require.NoError(t, n.Prepare(command))
		events = v.Apply(events, message.Seq(i+1), morning+unit.Time(i)*1e9, command.Append(message.Origin{}.Append(nil)))
	}
	return events
}

func verify(t *testing.T, fs vfs.FS) replay.Report {
	j, err := journal.Open("venue", tuning.OnFS(fs, journal.Options{ReadOnly: true}))
	require.NoError(t, err)
	report, err := replay.Verify(context.Background(), j, load)
	require.NoError(t, err)
	require.NoError(t, j.Close())
	return report
}

func TestRestartsAndBatchSizesDoNotShowInTheEvents(t *testing.T) {
	commands := workload(300)
	want := straightThrough(t, commands)
	for _, batch := range []int{1, 3, 64, 0} {
		for _, stride := range []int{23, 150, len(commands)} {
			fs, got := vfs.NewMem(), new(tape)
			for from := 0; from < len(commands); from += stride {
				n := open(t, Config{FS: fs, BatchCommands: batch}, got)
				require.EqualValues(t, from, n.store.keeper.snapshotted, "the restart did not use the newest snapshot")
				require.NoError(t, play(n, commands, from, min(from+stride, len(commands))))
				require.NoError(t, n.Close())
			}
			require.True(t, slices.Equal(want, got.events), "batches of %d, a restart every %d", batch, stride)
			assert.EqualValues(t, len(commands), verify(t, fs).Seq)
		}
	}
}

func TestLosingUnsyncedWritesLosesNothingAcknowledged(t *testing.T) {
	commands := workload(1500)
	want := straightThrough(t, commands)
	fs, told := vfs.NewCrashableMem(), new(tape)
	n := open(t, Config{FS: fs, BatchCommands: 50}, told)
	type crash struct {
		acknowledged message.Seq
		fs           vfs.FS
	}
	var crashes []crash
	// A listener is told at the very moment that a client would be.
	n.Listen(func(last message.Seq, _ []byte) error {
		kept := vfs.CrashCloneCfg{UnsyncedDataPercent: []int{0, 50}[len(crashes)%2], RNG: rand.New(rand.NewPCG(uint64(last), 0))}
		crashes = append(crashes, crash{last, fs.CrashClone(kept)})
		return nil
	})
	require.NoError(t, play(n, commands, 0, len(commands)))
	require.NoError(t, n.Close())
	require.GreaterOrEqual(t, len(crashes), 30)

	for _, c := range crashes[:30] {
		got := new(tape)
		n := open(t, Config{FS: c.fs}, got)
		recovered := int(n.store.journal.Last())
		require.GreaterOrEqual(t, recovered, int(c.acknowledged))
		require.NoError(t, n.Replay(context.Background(), 1, message.Seq(recovered), got.add))
		require.NoError(t, play(n, commands, recovered, len(commands)))
		require.NoError(t, n.Close())
		require.True(t, slices.Equal(want, got.events), "after a crash at %d", c.acknowledged)
	}
}

func TestAFullDiskStopsTheVenueAndNothingMoreIsAcknowledged(t *testing.T) {
	commands := workload(200)
	var full atomic.Bool
	fs, told := vfs.NewMem(), new(tape)
	n := open(t, Config{FS: faultfs.Wrap(fs, func(op errorfs.Op) error {
		if full.Load() && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			return syscall.ENOSPC
		}
		return nil
	})}, told)
	require.NoError(t, play(n, commands, 0, 100))
	full.Store(true)
	require.ErrorIs(t, play(n, commands, 100, 205), syscall.ENOSPC)
	<-n.Done()
	require.ErrorIs(t, n.Close(), syscall.ENOSPC)
	last, _ := told.read()
	assert.EqualValues(t, 100, last)
	assert.EqualValues(t, 100, verify(t, fs).Seq)
}

func TestASecretNeverReachesTheJournal(t *testing.T) {
	const plain = "correct horse battery"
	n := open(t, Config{FS: vfs.NewMem()}, new(tape))
	require.NoError(t, n.SetUp(&message.SetUser{Account: message.Account{User: "ops", Role: message.Operator}, Secret: plain}))
	var journaled []byte
	for batch, err := range n.store.journal.Batches(1) {
		require.NoError(t, err)
		journaled = append(journaled, batch.Data...)
	}
	assert.Contains(t, string(journaled), "pbkdf2-sha256$")
	assert.NotContains(t, string(journaled), plain)
	assert.ErrorContains(t, n.SetUp(&message.RemoveUser{User: "ops"}), "only operator")
	require.NoError(t, n.Close())
}
