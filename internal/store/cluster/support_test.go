package cluster

import (
	"crypto/tls"
	"fmt"
	"net"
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

func TestANewClusterStartsAtTheNewestRules(t *testing.T) {
	members := startThree(t)
	addFirm(t, members, "A")
	for _, m := range members {
		require.Eventually(t, func() bool {
			status := m.Status().Rules
			return status.Version == rules.Newest && status.Members[1] == rules.Newest && status.Members[2] == rules.Newest && status.Members[3] == rules.Newest
		}, patience, time.Millisecond)
	}
}

// report connects as node 2, which says that it supports a version unless that is zero, and sends one message.
func report(t *testing.T, m *member, supports message.RuleVersion) net.Conn {
	conn := tls.Client(connect(t, m), keyOf(t, "this").tls)
	require.NoError(t, writeJSON(conn, hello{Version: protocolVersion, Node: 2, Rules: supports}))
	_, err := conn.Write(frameOf(t, replica.Message{Cluster: m.view().Membership.Cluster, To: 1, Report: new(replica.Report)}))
	require.NoError(t, err)
	return conn
}

func awaitSupport(t *testing.T, m *member, want message.RuleVersion) {
	t.Helper()
	require.Eventually(t, func() bool {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		return m.supportOf(2) == want
	}, patience, time.Millisecond)
}

func TestWhatANodeSaidEndsWithItsConnection(t *testing.T) {
	m := joinMember(t, vfs.NewMem(), Config{ID: 1, ElectionTimeout: time.Hour})
	conn := report(t, m, rules.Newest)
	awaitSupport(t, m, rules.Newest)
	require.NoError(t, conn.Close())
	awaitSupport(t, m, 0)

	// A machine that loses power leaves its connection open, and may come back with the first release.
	report(t, m, rules.Newest)
	awaitSupport(t, m, rules.Newest)
	report(t, m, 0)
	awaitSupport(t, m, rules.First)
}

func TestWhatANodeSaidLapsesWhenItFallsSilent(t *testing.T) {
	m := joinMember(t, vfs.NewMem(), Config{ID: 1, ElectionTimeout: time.Hour})
	report(t, m, rules.Newest)
	awaitSupport(t, m, rules.Newest)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.claims[2] = claim{rules.Newest, time.Now().Add(-claimTimeouts * time.Hour)}
	assert.Zero(t, m.supportOf(2))
}

func TestANodeThatCannotFollowIsRefusedAndToldWhy(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	send(t, []*member{m}, &message.Tick{})
	assert.EqualError(t, (&watch{conn: report(t, m, 0)}).awaitEnd(),
		fmt.Sprintf("it refuses this node: the venue has rule version %d, and node 2 supports only version 1: it needs a newer Tenor", rules.Newest))
}

// This is what keeps a member safe that was added while the rules were being upgraded.
func TestAMemberThatHasNotSaidWhatItSupportsGetsNoCommands(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	send(t, []*member{m}, &message.Tick{})
	socket, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = socket.Close() }()
	require.NoError(t, m.change(t.Context(), 2, true, func(r *replica.Replica) error {
		return r.Add(replica.Member{ID: 2, Address: socket.Addr().String(), Role: replica.Remote})
	}))
	send(t, []*member{m}, &message.Tick{})

	conn, err := tls.NewListener(socket, keyOf(t, "this").tls).Accept()
	require.NoError(t, err)
	defer func() { _ = conn.Close() }()
	require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
	greeting, err := readJSON[hello](conn)
	require.NoError(t, err)
	assert.Equal(t, rules.Newest, greeting.Rules)
	for heartbeats := 0; heartbeats < 5; {
		body, err := readFrame(conn, nil, maxFrameBytes)
		require.NoError(t, err)
		sent, _, err := parseMessage(body)
		require.NoError(t, err)
		if sent.Raft != nil {
			require.Equal(t, pb.MsgHeartbeat, sent.Raft.GetType())
			heartbeats++
		}
	}
}
