package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/output/report"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxPastTradeBytes is about 60,000 trades.
const maxPastTradeBytes = 32 << 20

var errTooManyTrades = fmt.Errorf("those days have over %d MiB of trades: ask for fewer", maxPastTradeBytes>>20)

// pastTrades has the rows of the report of trades, oldest first.
type pastTrades struct {
	moment
	Trades        []json.RawMessage `json:"trades"`
	ArchivedUntil unit.Time         `json:"archived_until,omitempty"` // trades made up to then are left out
}

// servePastTrades replays the journal, so it takes its turn with the past books.
func servePastTrades(c *call) error {
	q := &c.query
	if q.lastDay < q.firstDay {
		return failure(http.StatusBadRequest, "last_day %s is before first_day %s", q.lastDay, q.firstDay)
	}
	at, err := c.now() // which refuses another's firm
	if err != nil {
		return err
	}
	release, err := c.awaitReplay(c.ctx, c.user)
	if err != nil {
		return err
	}
	defer release()
	var lines tradeLines
	past := pastTrades{moment: at, Trades: []json.RawMessage{}}
	trades := report.Trades(report.Scope{Participant: q.Participant, Market: q.Market, Period: report.Days(q.firstDay, q.lastDay)})
	if err := c.withJournal(func() (err error) {
		if past.ArchivedUntil, err = c.writeReport(&lines, trades, at.Seq); err != nil {
			return cmp.Or[error](c.ctx.Err(), failure(http.StatusUnprocessableEntity, "%s", err))
		}
		return nil
	}); err != nil {
		return err
	}
	for line := range bytes.Lines(lines) {
		past.Trades = append(past.Trades, line)
	}
	return c.answer(past)
}

// writeReport leaves out the commands after last, which a cluster may not have committed.
func (c *call) writeReport(lines *tradeLines, r *report.Report, last message.Seq) (archivedUntil unit.Time, _ error) {
	seq := message.Seq(c.node.History().Base().Last)
	begin := func(m history.Machine) error {
		archivedUntil = m.Now()
		return r.StartFrom(m.Venue)
	}
	replayErr := history.EachCommandAfter(c.ctx, c.node.History(), seq, begin, func(applied history.Applied) error {
		if seq++; seq > last {
			return nil
		}
		return r.Observe(applied)
	})
	table, err := r.Table() // even after a failure, to close its files
	if err != nil {
		return 0, cmp.Or(replayErr, err)
	}
	if replayErr == nil {
		err = table.WriteJSON(lines)
	}
	return archivedUntil, cmp.Or(replayErr, err, table.Close())
}

type tradeLines []byte

func (l *tradeLines) Write(text []byte) (int, error) {
	if len(*l)+len(text) > maxPastTradeBytes {
		return 0, errTooManyTrades
	}
	*l = append(*l, text...)
	return len(text), nil
}
