package node

import (
	"fmt"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// MaxCommandBytes bounds a command in binary. The rest of a record is its origin, and a new journal's mark.
const MaxCommandBytes = sequencer.MaxCommandBytes - 64

// Sender puts commands on the input ring, in order. It belongs to one goroutine, which
// must not be a listener's: an upgrade of the rules waits for all that came before it.
//
// It is the only way into the journal, and lets in no command that does not decode, or that
// the gate stops. So one that is found there can only be a later release's, and replay may stop at it.
type Sender struct {
	node     *Node
	producer *sequencer.Producer
	record   []byte
	decoder  message.Decoder

	// These remember the gate, so that an order need not ask it.
	rules      message.RuleVersion // the venue has at least this
	mayBeFirst bool
}

// NewSender returns a sender.
func (n *Node) NewSender() *Sender {
	return &Sender{node: n, producer: n.sequencer.NewProducer(), rules: n.Rules(), mayBeFirst: true}
}

// Add queues a command that has been checked and prepared, with the time at
// which it was received.
func (s *Sender) Add(received unit.Time, origin message.Origin, command message.Command) error {
	s.record = command.Append(origin.Append(s.record[:0]))
	return s.addChecked(received, s.record)
}

var (
	originBytes = len(message.Origin{}.Append(nil))

	orderCode  = new(message.Order).Append(nil)[0]
	amendCode  = new(message.Amend).Append(nil)[0]
	cancelCode = new(message.Cancel).Append(nil)[0]
)

// AddRecord is Add for an origin and a command that are already in binary. The caller
// must have decoded an order, an amendment or a cancellation from these very bytes.
func (s *Sender) AddRecord(received unit.Time, record []byte) error {
	// Under the newest rules, whatever decodes may pass.
	if s.rules == rules.Newest && len(record) > originBytes {
		if code := record[originBytes]; code == orderCode || code == amendCode || code == cancelCode {
			return s.queue(received, record)
		}
	}
	return s.addChecked(received, record)
}

// addChecked journals the refusal of a command that does not decode, since its number on a link must be used up.
func (s *Sender) addChecked(received unit.Time, record []byte) error {
	// Given no more than the origin, SplitOrigin passes over no mark. So a forged one is a command that does not decode.
	origin, _, err := message.SplitOrigin(record[:min(len(record), originBytes)])
	if err != nil {
		return fmt.Errorf("a command has no origin: %w", err)
	}
	encoded := record[originBytes:]
	command, fault := s.decoder.Decode(encoded)
	if fault != nil {
		return s.queue(received, Unreadable(encoded, fault).Append(origin.Append(nil)))
	}
	return s.admit(received, origin, command, record)
}

func (s *Sender) add(received unit.Time, record []byte) error {
	return s.producer.Add(sequencer.Time(received), record)
}

var setUserCode = new(message.SetUser).Append(nil)[0]

// Unreadable is what to journal in place of a command that does not decode.
func Unreadable(command []byte, fault error) *message.Unreadable {
	if len(command) > 0 && command[0] == setUserCode {
		return &message.Unreadable{Cause: "set_user: a field is missing, too long or not printable; it is not quoted, in case it is a secret"}
	}
	return &message.Unreadable{Cause: message.NoteOf(fault.Error())}
}

// Flush publishes what is queued, and waits while the ring is full.
func (s *Sender) Flush() error {
	s.rules = s.node.Rules()
	return s.producer.Flush()
}

// Carry is Flush as sequencer.Producer.Carry does it.
func (s *Sender) Carry(placed func()) error {
	s.rules = s.node.Rules()
	return s.producer.Carry(placed)
}

// Send has the venue itself carry out some commands now, and waits for their
// events to be published.
func (n *Node) Send(commands ...message.Command) error {
	sender := n.NewSender()
	for _, command := range commands {
		err := command.Check()
		if err == nil {
			err = n.Prepare(command)
		}
		if err == nil {
			err = sender.Add(n.Now(), message.Origin{}, command)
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

// SetUp is Send for a node that has no gateway yet. A refusal is an error.
func (n *Node) SetUp(commands ...message.Command) error {
	var refusal error
	_, stop := n.Listen(func(_ message.Seq, events []byte) error {
		for record := range venue.Records(events) {
			event, err := message.DecodeEvent(record.Event)
			if err != nil {
				return err
			}
			if rejected, ok := event.(*message.Rejected); ok && refusal == nil {
				refusal = fmt.Errorf("command %d was refused: %s", record.Seq, rejected.Explained().Message)
			}
		}
		return nil
	})
	err := n.Send(commands...)
	stop()
	if err != nil {
		return err
	}
	return refusal
}
