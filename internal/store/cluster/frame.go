package cluster

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	protocolVersion = 1 // covers the frames, and the entries and snapshots in them
	maxJSONBytes    = 1 << 20
	firstReadBytes  = 64 << 10
	maxFrameBytes   = 2<<30 - 1 // a snapshot goes in one frame
)

// hello is a connection's first frame: a node's, or an operator's with a request.
//
// Every version keeps the frame, the field Version, and the refusal of a version: an Answer with an Error.
type hello struct {
	Version       int            `json:"version"`
	Node          replica.NodeID `json:"node,omitempty"`
	Address       string         `json:"address,omitempty"`
	ClientAddress string         `json:"client_address,omitempty"`
	URL           string         `json:"url,omitempty"`  // for HTTP, which the first release neither sends nor reads
	Beat          time.Duration  `json:"beat,omitempty"` // asks for a receipt in each, which the first release does not
	Request       *Request       `json:"request,omitempty"`
	// Rules is the newest rule version that the node can follow. The first release leaves it out.
	Rules message.RuleVersion `json:"rules,omitempty"`
}

var le = binary.LittleEndian

// A frame is a length in four bytes and then a body.
func startFrame(b []byte) []byte { return append(b[:0], 0, 0, 0, 0) }

func writeFrame(w io.Writer, frame []byte) error {
	if len(frame)-4 > maxFrameBytes {
		return fmt.Errorf("a message of %d bytes is too large to send", len(frame))
	}
	le.PutUint32(frame, uint32(len(frame)-4))
	_, err := w.Write(frame)
	return err
}

// readFrame reuses buffer, and grows it only as the bytes arrive.
func readFrame(r io.Reader, buffer []byte, maxBytes uint32) ([]byte, error) {
	var length [4]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return nil, err
	}
	size := le.Uint32(length[:])
	if size > maxBytes {
		return nil, fmt.Errorf("a frame of %d bytes is too large", size)
	}
	for buffer = buffer[:0]; len(buffer) < int(size); {
		have := len(buffer)
		more := min(int(size)-have, max(have, firstReadBytes))
		buffer = slices.Grow(buffer, more)[:have+more]
		if _, err := io.ReadFull(r, buffer[have:]); err != nil {
			return nil, err
		}
	}
	return buffer, nil
}

func writeJSON[T hello | Answer](w io.Writer, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return writeFrame(w, append(startFrame(nil), data...))
}

func readJSON[T hello | Answer](r io.Reader) (value T, err error) {
	data, err := readFrame(r, nil, maxJSONBytes)
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	return value, err
}

// A message's body is its cluster, its recipient, a leader's time or zero, and some
// flags, and then a Raft message or a report.
const (
	messageHeadBytes = 8 + 8 + 8 + 1
	flagToVoter      = 1
	flagReport       = 2
)

func appendMessage(b []byte, m replica.Message, sent unit.Time) ([]byte, error) {
	b = le.AppendUint64(le.AppendUint64(le.AppendUint64(b, uint64(m.Cluster)), uint64(m.To)), uint64(sent))
	var flags byte
	if m.ToVoter {
		flags = flagToVoter
	}
	if m.Raft == nil {
		return appendReport(append(b, flags|flagReport), m.Report)
	}
	b, err := proto.MarshalOptions{}.MarshalAppend(append(b, flags), m.Raft)
	if err != nil || m.Report == nil {
		return b, err
	}
	return appendRider(b, m.Report)
}

var errMalformed = errors.New("a node sent a malformed message")

// parseMessage shares nothing with body.
func parseMessage(body []byte) (m replica.Message, sent unit.Time, err error) {
	if len(body) < messageHeadBytes {
		return m, 0, errMalformed
	}
	flags, rest := body[messageHeadBytes-1], body[messageHeadBytes:]
	m = replica.Message{Cluster: replica.ClusterID(le.Uint64(body)), To: replica.NodeID(le.Uint64(body[8:])), ToVoter: flags&flagToVoter != 0}
	sent = unit.Time(le.Uint64(body[16:]))
	if flags&flagReport != 0 {
		m.Report, err = parseReport(rest)
		return m, sent, err
	}
	m.Raft = new(pb.Message)
	if err = proto.Unmarshal(rest, m.Raft); err == nil {
		m.Report, err = takeRider(m.Raft)
	}
	return m, sent, err
}

// checkRaft admits only what one node sends another. Raft checks little: it takes a
// message without a term for its own, appends any proposal, and panics on much else.
func checkRaft(m replica.Message) error {
	r := m.Raft
	if r == nil {
		return nil
	}
	sound := r.GetFrom() == uint64(m.From) && r.GetTo() == uint64(m.To) && r.GetTerm() != 0
	switch r.GetType() {
	case pb.MsgApp:
		sound = sound && entriesFollowOn(r)
	case pb.MsgSnap:
		sound = sound && r.GetSnapshot().GetMetadata().GetIndex() != 0
	case pb.MsgHeartbeat, pb.MsgHeartbeatResp:
		sound = sound && len(r.GetContext()) == 0
	case pb.MsgAppResp, pb.MsgPreVote, pb.MsgPreVoteResp, pb.MsgVote, pb.MsgVoteResp, pb.MsgTimeoutNow:
	default:
		sound = false
	}
	if !sound {
		return errMalformed
	}
	return nil
}

func entriesFollowOn(m *pb.Message) bool {
	index, term := m.GetIndex(), m.GetLogTerm()
	for _, e := range m.GetEntries() {
		if e.GetIndex() != index+1 || e.GetTerm() < term {
			return false
		}
		index, term = e.GetIndex(), e.GetTerm()
	}
	return term <= m.GetTerm()
}
