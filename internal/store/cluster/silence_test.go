package cluster

import (
	"errors"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/message"
)

const testBeat = DefaultElectionTimeout / beatsInTimeout

// watched returns a connection's far end, and why its writer gave it up.
func watched(t *testing.T) (*watch, net.Conn, <-chan error) {
	near, far := net.Pipe()
	t.Cleanup(func() { _ = near.Close() })
	outlet := socket.NewOutlet(near)
	w, ended := newWatch(outlet, outlet), make(chan error, 1)
	go func() { _ = w.awaitEnd() }()
	go func() { ended <- w.awaitSilence(t.Context(), testBeat) }()
	return w, far, ended
}

func TestAConnectionLastsAsLongAsItIsRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, far, ended := watched(t)
		in := &intake{conn: far}
		go in.keepTime(t.Context(), testBeat, far)
		synctest.Wait()
		go func() { _, _ = w.Write(make([]byte, 3*pieceBytes)) }()
		for range 3 * pieceBytes / 1024 { // for five minutes
			_, err := io.ReadFull(in, make([]byte, 1024))
			require.NoError(t, err)
			time.Sleep(100 * time.Millisecond)
		}
		swallowed, _ := net.Pipe() // from here a proxy takes everything, and passes on nothing
		defer func() { _ = swallowed.Close() }()
		in.conn = swallowed
		go func() { _, _ = in.Read(make([]byte, 1)) }()
		go func() { _, _ = io.Copy(io.Discard, far) }()
		time.Sleep(time.Hour)
		require.Empty(t, ended, "an idle connection owes nothing")
		for began := time.Now(); len(ended) == 0; time.Sleep(testBeat) {
			require.Less(t, time.Since(began), time.Second)
			_, _ = w.Write([]byte{0})
		}
	})
}

func TestWithoutReceiptsOnlyAQuestionNeedsAnAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, far, ended := watched(t)
		go func() { _, _ = io.Copy(io.Discard, far) }()
		for range 100 {
			_, err := w.Write([]byte{0})
			require.NoError(t, err)
			time.Sleep(testBeat)
		}
		require.Empty(t, ended)
		w.asked.Store(true)
		time.Sleep(time.Second)
		assert.Len(t, ended, 1)
	})
}

func TestASilentConnectionFromANodeEndsOnceThatIsReached(t *testing.T) {
	near, far := net.Pipe()
	c, in := &Cluster{lines: map[replica.NodeID]line{}}, &intake{socket: near}
	c.heardOn(in, replica.Message{From: 2}, true)
	c.reached(2, new(watch))
	require.NoError(t, far.SetDeadline(time.Time{}), "it is not silent yet")
	in.quiet.Store(silentBeats)
	c.reached(2, new(watch))
	assert.ErrorIs(t, far.SetDeadline(time.Time{}), io.ErrClosedPipe)
}

func TestReceiptsComeAtTheWritersPace(t *testing.T) {
	t.Parallel()
	slow := startMember(t, vfs.NewMem(), Config{ID: 2, ElectionTimeout: time.Hour})
	conn, err := dial(t.Context(), keyOf(t, "this"), slow.Addr().String(), hello{Node: 1, Beat: time.Millisecond})
	require.NoError(t, err)
	defer hangUp(conn)
	require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
	for range 3 {
		report, err := appendMessage(startFrame(nil), replica.Message{To: 2, Report: new(replica.Report)}, 0)
		require.NoError(t, errors.Join(err, writeFrame(conn, report)))
		receipt, err := readFrame(conn, nil, maxJSONBytes)
		require.NoError(t, err)
		assert.Empty(t, receipt)
	}
}

func TestOnlyAMajorityConfirmsALeader(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	leader := addFirm(t, members, "A")
	followers, before := without(members, leader), leader.view()
	followers[0].crash()
	require.NoError(t, leader.Confirm(t.Context(), before.Term))
	assert.Equal(t, before.commit, leader.view().commit, "it writes nothing")
	require.ErrorIs(t, followers[1].Confirm(t.Context(), before.Term), replica.ErrNotLeader)
	followers[1].crash()
	assert.ErrorIs(t, leader.Confirm(t.Context(), before.Term), replica.ErrNotLeader)
}

func TestASecondFailoverRenewsTheGrace(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	leader := restOrder(t, members)
	for range 2 {
		var next replica.NodeID
		require.Empty(t, leader.answer(Request{Transfer: &next}).Error)
		require.Empty(t, cancellations(t, without(members, leader)))
		leader, _ = send(t, members, &message.Tick{})
		pass(members, grace*2/3)
	}
	require.Empty(t, cancellations(t, members))
	pass(members, grace*2/3)
	assert.Equal(t, []message.Ending{message.EndDisconnected}, cancellations(t, members))
}
