package cluster

import (
	"bytes"
	"io"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
)

func framed(t testing.TB, body []byte) []byte {
	var stream bytes.Buffer
	require.NoError(t, writeFrame(&stream, append(startFrame(nil), body...)))
	return stream.Bytes()
}

func TestAFrameMayReachItsLimitAndNoMore(t *testing.T) {
	body := bytes.Repeat([]byte("0123456789"), 300_000)
	read, err := readFrame(bytes.NewReader(framed(t, body)), nil, 3_000_000)
	require.NoError(t, err)
	assert.Equal(t, body, read)
	_, err = readFrame(bytes.NewReader(framed(t, body)), nil, 2_999_999)
	require.ErrorContains(t, err, "too large")
	_, err = readJSON[hello](bytes.NewReader(framed(t, body)))
	require.ErrorContains(t, err, "too large")
}

func TestALengthAloneTakesLittleMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := readFrame(bytes.NewReader(append(le.AppendUint32(nil, maxFrameBytes), "cut short"...)), nil, maxFrameBytes)
	runtime.ReadMemStats(&after)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(maxFrameBytes/10))
}

func FuzzFrame(f *testing.F) {
	for _, m := range []replica.Message{
		{Cluster: 7, To: 2, ToVoter: true, Raft: &pb.Message{Term: new(uint64(3)), Entries: []*pb.Entry{{Data: []byte("batch")}}}},
		{Cluster: 7, To: 2, Report: &replica.Report{Samples: []journal.Checkpoint{{Seq: 1, Digest: 2}}}},
	} {
		body, err := appendMessage(nil, m, 9)
		require.NoError(f, err)
		f.Add(framed(f, body))
		f.Add(framed(f, body[:len(body)-1]))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		body, err := readFrame(bytes.NewReader(stream), nil, maxFrameBytes)
		if err != nil {
			return
		}
		require.Equal(t, stream[:4+len(body)], framed(t, body))
		m, sent, err := parseMessage(body)
		if err != nil {
			return
		}
		clear(body) // the next frame overwrites it
		again, err := appendMessage(nil, m, sent)
		require.NoError(t, err)
		read, readSent, err := parseMessage(again)
		require.NoError(t, err)
		require.Equal(t, []any{m.Cluster, m.To, m.ToVoter, m.Report, m.Raft.String(), sent}, []any{read.Cluster, read.To, read.ToVoter, read.Report, read.Raft.String(), readSent})
		require.Equal(t, checkRaft(m), checkRaft(read))
	})
}
