package cluster

import (
	"fmt"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

func firmsOf(t *testing.T, members []*member) (firms []message.Participant) {
	for _, added := range eventsOf[*message.ParticipantAdded](t, members) {
		firms = append(firms, added.Participant)
	}
	return firms
}

func cancellations(t *testing.T, members []*member) (reasons []message.Ending) {
	for _, cancelled := range eventsOf[*message.Cancelled](t, members) {
		reasons = append(reasons, cancelled.Reason)
	}
	return reasons
}

func handOver(t *testing.T, m *member) {
	require.Eventually(t, func() bool {
		_, err := Ask(t.Context(), keyOf(t, "this"), m.Addr().String(), Request{Transfer: new(replica.NodeID)})
		return err == nil
	}, patience, 50*time.Millisecond)
}

func TestANewLeaderHasAllThatWasAcknowledged(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	for round := range 3 {
		addFirm(t, members, message.Participant(fmt.Sprint("F", round)))
		handOver(t, members[round])
	}
	old := addFirm(t, members, "F3")
	old.stop()
	require.NoError(t, <-old.ended)
	addFirm(t, members, "F4")
	assert.Equal(t, []message.Participant{"F0", "F1", "F2", "F3", "F4"}, firmsOf(t, members))
}

func TestALeaderWithoutAMajorityAcknowledgesNothing(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	leader, n := send(t, members, &message.Tick{})
	for _, m := range without(members, leader) {
		m.crash()
	}
	committed := leader.view().Committed
	assert.Error(t, n.Send(&message.AddParticipant{Participant: "B"}))
	assert.Equal(t, committed, leader.view().Committed)
}

func TestALeaderWhoseDiskHangsLetsItsClientsGo(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	leader, n := send(t, members, &message.Tick{})
	func() {
		leader.disk.Lock()
		defer leader.disk.Unlock()
		answer := make(chan error, 1)
		go func() { answer <- n.Send(&message.AddParticipant{Participant: "A"}) }()
		require.Eventually(t, func() bool { return len(answer) == 1 && leader.serving.Load() == nil }, patience, time.Millisecond)
		require.ErrorIs(t, <-answer, replica.ErrNotLeader)
		addFirm(t, without(members, leader), "A") // as its client would
	}()
	hearLeader(t, members)
	assert.Equal(t, []message.Participant{"A"}, firmsOf(t, members))
}

func TestALeaderCarriesOnFromABatchThatItGaveUpOn(t *testing.T) {
	t.Parallel()
	alone := []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})}
	leader, n := send(t, alone, &message.Tick{})
	leader.disk.Lock()
	release := time.AfterFunc(patience, leader.disk.Unlock)
	err := n.Send(&message.AddParticipant{Participant: "A"})
	release.Reset(0)
	require.ErrorIs(t, err, replica.ErrNotLeader)
	addFirm(t, alone, "B")
	assert.Equal(t, []message.Participant{"A", "B"}, firmsOf(t, alone))
}

func TestOrdersOutliveAFailoverForTheGracePeriod(t *testing.T) {
	t.Parallel()
	for _, resumes := range []bool{true, false} {
		members := startThree(t)
		old := restOrder(t, members)
		old.crash()
		members = without(members, old)
		assert.Empty(t, cancellations(t, members))
		var want []message.Ending
		if resumes {
			send(t, members, &message.Connect{LinkName: desk, Token: 1, Resume: true, CancelOnDisconnect: true})
		} else {
			want = append(want, message.EndDisconnected)
		}
		pass(members, grace)
		assert.Equal(t, want, cancellations(t, members))
	}
}

func TestGraceRunsOnTheClockOfTheLeaderThatTakesOver(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	old := restOrder(t, members)
	members = without(members, old)
	for _, m := range members {
		m.skew.Store(int64(grace + time.Second)) // which is no leap
	}
	old.stop()
	require.NoError(t, <-old.ended)
	assert.Empty(t, cancellations(t, members))
}

func TestATimerFiresOnceThoughASlowerClockPassesItAgain(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	old := restOrder(t, members)
	pass(members, 9*time.Hour)
	require.Equal(t, []message.Ending{message.EndOfDay}, cancellations(t, members))
	old.crash()
	members = without(members, old)
	for _, m := range members {
		m.skew.Store(int64(-9 * time.Hour))
	}

	_, n := send(t, members, &message.AddParticipant{Participant: "B"})
	require.Eventually(t, func() bool { return n.Now() < morning.Add(time.Hour) }, patience, time.Millisecond)
	assert.GreaterOrEqual(t, n.LastTime(), morning.Add(9*time.Hour))
	assert.Equal(t, []message.Participant{"A", "B"}, firmsOf(t, members))
	pass(members, 9*time.Hour)
	assert.Equal(t, []message.Ending{message.EndOfDay}, cancellations(t, members))
}

func TestALeapThatEveryClockMakesIsIgnoredByEveryLeader(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	restOrder(t, members)
	for _, m := range members {
		m.skew.Store(int64(48 * time.Hour))
	}
	for range 4 {
		hearLeader(t, members)
		handOver(t, members[0])
		require.Empty(t, cancellations(t, members))
	}
	send(t, members, &message.AcceptClock{})
	hearLeader(t, members)
	handOver(t, members[0])
	_, n := send(t, members, &message.Tick{})
	assert.Greater(t, n.Now(), morning.Add(48*time.Hour))
}

func TestALeaderThatLeadsAgainStillIgnoresALeap(t *testing.T) {
	t.Parallel()
	alone := []*member{startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})}
	leader, n := send(t, alone, &message.Tick{})
	leader.skew.Store(int64(48 * time.Hour))
	require.NoError(t, n.Close())
	_, n = send(t, alone, &message.Tick{})
	assert.Less(t, n.Now(), morning.Add(time.Hour))
}

func TestARightClockIsNoLeapAfterASlowOne(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	slow, _ := send(t, members, &message.Tick{})
	slow.skew.Store(int64(-time.Hour))
	hearLeader(t, members)
	slow.crash()
	_, n := send(t, without(members, slow), &message.Tick{})
	assert.GreaterOrEqual(t, n.Now(), n.LastTime())
}

func TestTooLongADowntimeIsRefusedByEachNodeInTurn(t *testing.T) {
	t.Parallel()
	fs := vfs.NewMem()
	n, err := node.Open(node.Config{Dir: "venue", FS: fs})
	require.NoError(t, err)
	sender := n.NewSender()
	require.NoError(t, sender.Add(morning.Add(-30*24*time.Hour), message.Origin{}, &message.Tick{}))
	require.NoError(t, sender.Flush())
	require.NoError(t, n.Close())

	members := startThreeFrom(t, fs)
	var refusals []error
	require.Eventually(t, func() bool {
		for _, m := range members {
			if len(m.ended) != 0 {
				refusals = append(refusals, <-m.ended)
			}
		}
		return len(refusals) >= 2 // which leaves no majority
	}, patience, time.Millisecond)
	for _, refusal := range refusals {
		assert.ErrorContains(t, refusal, "--accept-clock")
	}
}
