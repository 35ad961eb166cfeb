package cluster

import (
	"crypto/tls"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

func TestTheWrongSecretIsRefusedAtBothEnds(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	_, err := Ask(t.Context(), keyOf(t, "another"), m.Addr().String(), Request{})
	require.ErrorIs(t, err, errWrongSecret)

	trusting := keyOf(t, "another")
	trusting.tls.VerifyConnection = nil
	_, err = Ask(t.Context(), trusting, m.Addr().String(), Request{})
	require.ErrorContains(t, err, "bad certificate")

	_, err = NewKey([]byte("short"))
	assert.ErrorContains(t, err, "at least 24")
}

func connect(t *testing.T, m *member) net.Conn {
	socket, err := net.Dial("tcp", m.Addr().String())
	require.NoError(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	require.NoError(t, socket.SetDeadline(time.Now().Add(patience)))
	return socket
}

// say sends one frame as node 2, and waits to be hung up on.
func say(t *testing.T, conn net.Conn, frame []byte) {
	if writeJSON(conn, hello{Version: protocolVersion, Node: 2, ClientAddress: "none", Rules: rules.Newest}) == nil {
		_, _ = conn.Write(frame) // the refusal may come first
	}
	_, err := io.Copy(io.Discard, conn)
	require.NotErrorIs(t, err, os.ErrDeadlineExceeded)
}

func frameOf(t *testing.T, m replica.Message) []byte {
	body, err := appendMessage(nil, m, 0)
	require.NoError(t, err)
	return framed(t, body)
}

func raftMessage(kind pb.MessageType, term uint64, change func(*pb.Message)) *pb.Message {
	m := &pb.Message{Type: &kind, From: new(uint64(2)), To: new(uint64(1)), Term: &term}
	if change != nil {
		change(m)
	}
	return m
}

func TestAPeerWithoutTheKeyIsNotHeard(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	send(t, []*member{m}, &message.Tick{})
	before := m.view()
	usurp := frameOf(t, replica.Message{Cluster: before.Membership.Cluster, To: 1, Raft: raftMessage(pb.MsgHeartbeat, 99, nil)})
	right, wrong := keyOf(t, "this").tls, keyOf(t, "another").tls
	with := func(certificates ...tls.Certificate) net.Conn {
		return tls.Client(connect(t, m), &tls.Config{InsecureSkipVerify: true, Certificates: certificates})
	}
	old := right.Clone()
	old.MinVersion, old.MaxVersion = tls.VersionTLS12, tls.VersionTLS12
	say(t, connect(t, m), usurp)
	say(t, with(), usurp)
	say(t, with(wrong.Certificates...), usurp)
	say(t, with(tls.Certificate{Certificate: right.Certificates[0].Certificate, PrivateKey: wrong.Certificates[0].PrivateKey}), usurp)
	say(t, tls.Client(connect(t, m), old), usurp)
	send(t, []*member{m}, &message.Tick{})
	assert.Equal(t, before.Term, m.view().Term)

	say(t, with(right.Certificates...), append(usurp, framed(t, nil)...))
	require.Eventually(t, func() bool { return m.view().Term >= 99 }, patience, time.Millisecond, "the same frame with the key")
}

func TestIdleStrangersDoNotKeepNodesOut(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	for range 4 * maxHandshakes {
		connect(t, m)
	}
	_, err := Ask(t.Context(), keyOf(t, "this"), m.Addr().String(), Request{})
	assert.NoError(t, err)
}

func TestAMalformedMessageEndsOnlyItsConnection(t *testing.T) {
	alone := []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})}
	m, _ := send(t, alone, &message.Tick{})
	before := m.view()
	cluster, next := before.Membership.Cluster, before.Term+1
	frames := map[string][]byte{
		"too large":       le.AppendUint32(nil, maxFrameBytes+1),
		"too short":       framed(t, []byte("x")),
		"another cluster": frameOf(t, replica.Message{Cluster: cluster + 1, To: 1, Raft: raftMessage(pb.MsgHeartbeat, next, nil)}),
		"another node's":  frameOf(t, replica.Message{Cluster: cluster, To: 3, Raft: raftMessage(pb.MsgHeartbeat, next, nil)}),
	}
	for name, raft := range map[string]*pb.Message{
		"empty":           {},
		"a proposal":      raftMessage(pb.MsgProp, before.Term, nil),
		"no term":         raftMessage(pb.MsgVote, 0, nil),
		"another sender":  raftMessage(pb.MsgHeartbeat, next, func(m *pb.Message) { m.From = new(uint64(3)) }),
		"a read's answer": raftMessage(pb.MsgHeartbeatResp, before.Term, func(m *pb.Message) { m.Context = []byte{1} }),
		"no snapshot":     raftMessage(pb.MsgSnap, next, nil),
		"a gap":           raftMessage(pb.MsgApp, next, func(m *pb.Message) { m.Entries = []*pb.Entry{{Index: new(uint64(9)), Term: &next}} }),
		"a later term":    raftMessage(pb.MsgApp, next, func(m *pb.Message) { m.Entries = []*pb.Entry{{Index: new(uint64(1)), Term: new(next + 1)}} }),
	} {
		frames[name] = frameOf(t, replica.Message{Cluster: cluster, To: 1, Raft: raft})
	}
	for name, frame := range frames {
		say(t, tls.Client(connect(t, m), keyOf(t, "this").tls), frame)
		send(t, alone, &message.Tick{})
		require.Equal(t, before.Term, m.view().Term, name)
	}
}

func TestAnotherClustersNodeIsNotTakenForALostLeader(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, ElectionTimeout: time.Hour})
	heartbeat := replica.Message{Cluster: 7, To: 1, Raft: raftMessage(pb.MsgHeartbeat, 1, nil)}
	leader := startMember(t, vfs.NewMem(), Config{ID: 2}) // to take the answer
	conn, err := dial(t.Context(), keyOf(t, "this"), m.Addr().String(), hello{Node: 2, Address: leader.Addr().String()})
	require.NoError(t, err)
	_, err = conn.Write(frameOf(t, heartbeat))
	require.NoError(t, err)
	require.Eventually(t, func() bool { return m.view().Leader == 2 }, patience, time.Millisecond)

	heartbeat.Cluster = 8
	say(t, tls.Client(connect(t, m), keyOf(t, "this").tls), frameOf(t, heartbeat))
	assert.Equal(t, replica.NodeID(2), m.view().Leader)
	require.NoError(t, conn.Close())
	require.Eventually(t, func() bool { return m.view().Leader == 0 }, patience, time.Millisecond)
}

func TestAMemberThatCouldNotBeStoredOrReachedIsRefused(t *testing.T) {
	alone := []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})}
	m, _ := send(t, alone, &message.Tick{})
	for _, bad := range []replica.Member{
		{ID: 2, Address: strings.Repeat("a", 600_000) + ":1"}, {ID: 2, Address: "127.0.0.1:"}, {ID: 2, Address: "127.0.0.1:0"},
		{ID: 2, Address: "127.0.0.1:70000"}, {ID: 1<<64 - 1, Address: m.Addr().String()},
	} {
		bad.Role = replica.Remote
		_, err := Ask(t.Context(), keyOf(t, "this"), m.Addr().String(), Request{Add: &bad})
		require.ErrorContains(t, err, "a node needs")
	}
	assert.Len(t, m.view().Membership.Members, 1)
}
