package replay_test

import (
	"bytes"
	"context"
	"fmt"
	"hash/crc64"
	"log"
	"os"
	"strconv"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// account is a state machine. A command is an amount to pay in, and an event is a line of text.
type account struct {
	balance int
	digest  uint64
	time    sequencer.Time
	err     error
}

func (a *account) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, command []byte) []byte {
	amount, err := strconv.Atoi(string(command))
	if err != nil && a.err == nil {
		a.err = fmt.Errorf("command %d is no amount: %w", seq, journal.ErrNewerFormat)
	}
	event := fmt.Appendf(nil, "%d: the balance is %d\n", seq, a.balance+amount)
	a.balance, a.time, a.digest = a.balance+amount, at, crc64.Update(a.digest, crc64.MakeTable(crc64.ISO), event)
	return append(events, event...)
}

func (a *account) Digest() uint64       { return a.digest }
func (a *account) Time() sequencer.Time { return a.time }
func (a *account) Err() error           { return a.err }
func (a *account) Snapshot() []byte     { return fmt.Append(nil, a.balance, a.digest, a.time) }

func loadAccount(snapshot []byte) (a *account, err error) {
	if a = new(account); snapshot != nil {
		_, err = fmt.Sscan(string(snapshot), &a.balance, &a.digest, &a.time)
	}
	return a, err
}

type printer struct{}

func (printer) Publish(_ sequencer.Seq, events []byte) error {
	_, err := os.Stdout.Write(events)
	return err
}

// payIn is one run of a service: it recovers, takes some commands, and stops.
func payIn(dir string, now sequencer.Time, amounts ...string) {
	j, err := journal.Open(dir, journal.Options{})
	check(err)
	machine, at, err := replay.Recover(context.Background(), j, loadAccount)
	check(err)
	fmt.Println("recovered a balance of", machine.balance)

	s, err := sequencer.Start(sequencer.Config{
		Log: replay.Log(j), Machine: machine, Sink: printer{}, LastSeq: at.Seq, LastTime: at.Time,
	})
	check(err)
	producer := s.NewProducer()
	for _, amount := range amounts {
		check(producer.Add(now, []byte(amount)))
	}
	check(producer.Flush())
	check(s.Close())

	// The checkpoint holds every later replay to this run's events, and the snapshot shortens the next recovery.
	check(j.PutCheckpoint(journal.Checkpoint{Seq: j.Last(), Digest: machine.Digest()}))
	check(j.PutSnapshot(j.Last(), bytes.NewReader(machine.Snapshot())))
	check(j.Close())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A state machine runs twice behind a sequencer and a journal. Its history is then replayed and verified.
func Example() {
	dir, err := os.MkdirTemp("", "account")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	payIn(dir, 1000, "70", "-20")
	payIn(dir, 2000, "5")

	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	check(err)
	defer func() { check(j.Close()) }()
	ctx := context.Background()

	fmt.Println("from command 2 again:")
	_, err = replay.Events(ctx, j, loadAccount, replay.Range{From: 2}, printer{}.Publish)
	check(err)

	then, _, err := replay.At(ctx, j, loadAccount, replay.Range{UntilTime: 1500, HasUntilTime: true})
	check(err)
	fmt.Println("between the runs the balance was", then.balance)

	report, err := replay.Verify(ctx, j, loadAccount)
	check(err)
	fmt.Println("verified", report.Seq, "commands and", report.Snapshots, "snapshots")
	// Output:
	// recovered a balance of 0
	// 1: the balance is 70
	// 2: the balance is 50
	// recovered a balance of 50
	// 3: the balance is 55
	// from command 2 again:
	// 2: the balance is 50
	// 3: the balance is 55
	// between the runs the balance was 50
	// verified 3 commands and 2 snapshots
}
