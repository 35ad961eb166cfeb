package fix

import (
	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// host is a connection as its session.Machine sees it, always under its lock.
type host struct{ *connection }

func (h host) Deliver(m *tagvalue.Message) { (&turn{connection: h.connection}).handle(m) }

func (h host) Write(frame []byte, seq session.SeqNum, kept bool) {
	if kept {
		h.keepFrame(frame, seq)
	}
	h.output.add(frame)
	h.askForSync()
}

func (h host) Resend(resend *session.Resend) {
	h.gateway.metrics.resends.Inc()
	h.output.addResend(resend)
	h.askForSync()
}

func (h host) Restart() {
	h.output.dropResends()
	h.startAgain()
}

// startAgain holds commands back until it is synced, since it frees names.
func (c *connection) startAgain() {
	c.restart(c.now)
	c.link.barrier = c.askForSync()
}

func (h host) Opened() {
	h.flush()
	h.scan(tableRepeats.key(), func(k key, piece []byte) bool {
		for frame := range tagvalue.Frames(piece) {
			h.note(h.machine.Repeat(frame, h.now))
		}
		h.remove(k)
		return true
	})
	each(&h.shelf, tableOutbox, func(k key, report *waitingReport) {
		h.transmit(report.body)
		h.remove(k)
	})
}

func (h host) Rejected(m *tagvalue.Message, fault *tagvalue.Fault) {
	h.gateway.metrics.rejects.Inc()
	h.log.Debug("FIX message rejected", "seq", m.Fields[tag.MsgSeqNum], "cause", fault)
}

func (h host) Ending(cause error) { h.end(cause) }
