package drill

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// fact is as much of an order's answer, or of a match, as is the same in a
// client's copy and in the journal. No two orders of a drill have the same id.
type fact struct {
	message.Stamp
	order    message.ID // 0 for a match
	number   uint64     // the venue's, for the order or the trade; 0 for a refusal
	level    unit.Level
	quantity unit.Nominal
}

func factOf(stamp message.Stamp, event message.Event) (fact, bool) {
	switch e := event.(type) {
	case *message.Accepted:
		return fact{stamp, e.ID, uint64(e.Order), e.Level(), e.Quantity}, true
	case *message.Rejected:
		return fact{Stamp: stamp, order: e.ID}, true
	case *message.Match:
		return fact{stamp, 0, uint64(e.Trade), e.Level(), e.Quantity}, true
	}
	return fact{}, false
}

// testimony is what clients were told.
type testimony struct {
	acknowledged []message.ID
	facts        []fact
}

// ledger is what a journal holds.
type ledger struct {
	facts  []fact            // in order
	digest [sha256.Size]byte // of every event up to a command that all journals should have
}

func readLedger(ctx context.Context, dir string, through message.Seq) (l ledger, err error) {
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if err != nil {
		return l, err
	}
	defer func() { err = cmp.Or(err, j.Close()) }()
	hash := sha256.New()
	err = history.Replay(ctx, j, replay.Range{}, func(_ message.Seq, events []byte) error {
		for r := range venue.Records(events) {
			event, err := message.DecodeEvent(r.Event)
			if err != nil {
				return err
			}
			if f, ok := factOf(r.Stamp, event); ok {
				l.facts = append(l.facts, f)
			}
			if r.Seq <= through {
				hash.Write(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(r.Seq)), uint64(r.Time)))
				hash.Write(r.Event)
			}
		}
		return nil
	})
	hash.Sum(l.digest[:0])
	return l, err
}

// audit gives the worst that any journal shows.
func audit(told testimony, journals []ledger) Result {
	result := Result{Acknowledged: len(told.acknowledged), JournalsAgree: true}
	for _, f := range journals[0].facts {
		if f.order == 0 && f.number != 0 {
			result.Trades++
		}
	}
	for _, l := range journals {
		result.Lost = max(result.Lost, l.lost(told))
		result.Duplicated = max(result.Duplicated, repeats(l.facts), repeats(told.facts))
		result.JournalsAgree = result.JournalsAgree && l.digest == journals[0].digest
	}
	return result
}

// lost counts the commands that were told otherwise than the journal has them, and
// those that were acknowledged with no answer.
func (l ledger) lost(told testimony) int {
	contradicted, answered := map[message.Seq]bool{}, map[message.ID]bool{}
	for _, f := range told.facts {
		answered[f.order] = true
		if !l.holds(f) {
			contradicted[f.Seq] = true
		}
	}
	lost := len(contradicted)
	for _, id := range told.acknowledged {
		if !answered[id] {
			lost++
		}
	}
	return lost
}

func (l ledger) holds(f fact) bool {
	at, found := slices.BinarySearchFunc(l.facts, f, func(a, b fact) int { return cmp.Or(cmp.Compare(a.Seq, b.Seq), cmp.Compare(a.Index, b.Index)) })
	return found && l.facts[at] == f
}

// repeats counts the answers after the first to each order. One that is applied
// again is either accepted again, or refused because its id is taken.
func repeats(facts []fact) (count int) {
	seen := map[message.ID]bool{}
	for _, f := range facts {
		if f.order != 0 && seen[f.order] {
			count++
		}
		seen[f.order] = true
	}
	return count
}
