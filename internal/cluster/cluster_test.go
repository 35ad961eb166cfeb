package cluster

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/cluster/replica"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/venue"
)

const patience = 30 * time.Second

func keyOf(t *testing.T, secret string) Key {
	key, err := NewKey([]byte(secret + " is a secret for a test"))
	require.NoError(t, err)
	return key
}

// member is a node in this process.
type member struct {
	*Cluster
	stop  context.CancelFunc
	ended chan error
}

func startMember(t *testing.T, fs vfs.FS, config Config) *member {
	store, err := node.OpenStore(node.Config{Dir: "venue", FS: fs})
	require.NoError(t, err)
	config.Listen, config.Key = "127.0.0.1:0", keyOf(t, "this")
	c, err := Start(store, config)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	m, closed := &member{c, stop, make(chan error, 1)}, make(chan struct{})
	idle := func() (func() error, error) { return func() error { return nil }, nil }
	go func() {
		defer close(closed)
		err := c.Run(ctx, Roles{Follow: idle, Lead: func(*node.Node, uint64) (func() error, error) { return idle() }})
		assert.NoError(t, c.Close())
		assert.NoError(t, store.Close())
		m.ended <- err
	}()
	t.Cleanup(func() { stop(); <-closed })
	return m
}

func startThree(t *testing.T) []*member {
	second, third := startMember(t, vfs.NewMem(), Config{ID: 2}), startMember(t, vfs.NewMem(), Config{ID: 3})
	return []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true, Peers: []replica.Member{
		{ID: 2, Address: second.Addr().String(), Role: replica.Joining}, {ID: 3, Address: third.Addr().String(), Role: replica.Joining},
	}}), second, third}
}

// addFirm tries until a leader has acknowledged it, and returns that leader.
func addFirm(t *testing.T, members []*member, name message.Participant) (leader *member) {
	require.Eventually(t, func() bool {
		for _, m := range members {
			if n := m.leader.Load(); n != nil && n.Send(&message.AddParticipant{Participant: name}) == nil {
				leader = m
			}
		}
		return leader != nil
	}, patience, 5*time.Millisecond)
	return leader
}

func TestANewLeaderHasAllThatWasAcknowledged(t *testing.T) {
	members := startThree(t)
	for round := range 3 {
		leader := addFirm(t, members, message.Participant(fmt.Sprint("F", round)))
		assert.Len(t, leader.view().Membership.Members, 3)
		require.Eventually(t, func() bool {
			_, err := Ask(t.Context(), keyOf(t, "this"), members[round].Addr().String(), Request{Transfer: new(replica.NodeID)})
			return err == nil
		}, patience, 50*time.Millisecond)
	}
	old := addFirm(t, members, "F3")
	old.stop()
	require.NoError(t, <-old.ended)

	n := addFirm(t, members, "F4").leader.Load()
	require.NotNil(t, n)
	firms := map[message.Participant]int{}
	var last message.Seq
	require.NoError(t, n.Inspect(func(_ *venue.Venue, seq message.Seq) { last = seq }))
	require.NoError(t, n.Replay(t.Context(), 1, last, func(_ message.Seq, events []byte) error {
		for record := range venue.Records(events) {
			if event, _ := message.DecodeEvent(record.Event); event.Type() == "participant_added" {
				firms[event.(*message.ParticipantAdded).Participant]++
			}
		}
		return nil
	}))
	assert.Equal(t, map[message.Participant]int{"F0": 1, "F1": 1, "F2": 1, "F3": 1, "F4": 1}, firms)
}

func TestALeaderWithoutAMajorityAcknowledgesNothing(t *testing.T) {
	members := startThree(t)
	leader := addFirm(t, members, "A")
	n := leader.leader.Load()
	for _, m := range members {
		if m != leader {
			m.stop()
			require.NoError(t, <-m.ended)
		}
	}
	committed := leader.view().Committed
	if n != nil { // unless it has noticed already
		assert.Error(t, n.Send(&message.AddParticipant{Participant: "B"}))
	}
	assert.Equal(t, committed, leader.view().Committed)
}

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

func FuzzParseMessage(f *testing.F) {
	for _, m := range []replica.Message{
		{Cluster: 7, To: 2, ToVoter: true, Raft: &pb.Message{Term: new(uint64(3)), Entries: []*pb.Entry{{Data: []byte("batch")}}}},
		{Cluster: 7, To: 2, Report: &replica.Report{Samples: []journal.Checkpoint{{Seq: 1, Digest: 2}}}},
	} {
		body, err := appendMessage(nil, m, 9)
		require.NoError(f, err)
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		m, sent, err := parseMessage(body)
		if err != nil {
			return
		}
		again, err := appendMessage(nil, m, sent)
		require.NoError(t, err)
		read, readSent, err := parseMessage(again)
		require.NoError(t, err)
		require.Equal(t, []any{m.Cluster, m.To, m.ToVoter, m.Report, m.Raft.String(), sent}, []any{read.Cluster, read.To, read.ToVoter, read.Report, read.Raft.String(), readSent})
	})
}
