package client_test

import (
	"context"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// probed answers every login, which in these tests is a probe, with a code.
func probed(code frame.Code, count *atomic.Int64) net.Conn {
	near, far := net.Pipe()
	go func() {
		defer func() { _ = far.Close() }()
		if frame.NewReader(far, frame.MaxLoginBytes).Fill() == nil {
			count.Add(1)
			_, _ = far.Write(frame.Logoutf(code, "a probe's answer").Append(nil))
		}
	}()
	return near
}

func TestAQuietLeaderIsLeftOnlyForAnother(t *testing.T) {
	t.Parallel()
	config, _ := script(t, welcome(0, 1))
	leader := config.Address
	var answer, probes atomic.Int64
	answer.Store(int64(frame.CodeNotLeader))
	lost := make(chan error, 100)
	config.Address, config.CancelOnDisconnect, config.OnConnection = leader+",other:1", true, func(err error) { lost <- err }
	config.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if address == leader {
			return new(net.Dialer).DialContext(ctx, network, address)
		}
		return probed(frame.Code(answer.Load()), &probes), nil
	}
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	defer func() { _ = c.Close() }()
	// A follower, the leader under another name, and a node of the first release.
	for _, code := range []frame.Code{frame.CodeNotLeader, frame.ProbeWelcomed, frame.CodeDenied} {
		answer.Store(int64(code))
		enough := probes.Load() + 3
		require.Eventually(t, func() bool { return probes.Load() >= enough }, time.Minute, time.Millisecond)
		require.Empty(t, lost, "after code %d", code)
	}
	answer.Store(int64(frame.ProbeUnknown))
	assert.ErrorContains(t, <-lost, "the node that leads answers on another")
}

func TestWhatBeganInAnOutageHoldsUpNoLogin(t *testing.T) {
	t.Parallel()
	address, stop := startVenue()
	defer stop()
	cable, err := drill.NewCable(address)
	require.NoError(t, err)
	defer cable.Close()
	cable.Cut()
	var dials atomic.Int64
	ctx, cancel := context.WithTimeout(t.Context(), 25*time.Second) // less than a login may take
	defer cancel()
	c, err := client.Dial(ctx, client.Config{
		Address: cable.Address(), User: "desk", Secret: "a long enough secret",
		Dial: func(ctx context.Context, network, address string) (net.Conn, error) {
			switch dials.Add(1) {
			case 1: // never connects
				<-ctx.Done()
				return nil, ctx.Err()
			case 3: // after a login that was swallowed
				cable.Mend()
			}
			return new(net.Dialer).DialContext(ctx, network, address)
		},
	})
	require.NoError(t, err)
	_, err = c.Do(ctx, &message.CancelAll{Participant: "BANK"})
	require.NoError(t, err)
	require.NoError(t, c.Close())
}

func TestASilentConnectionIsLeftIfNoOrdersHangOnIt(t *testing.T) {
	t.Parallel()
	config, _ := script(t, frame.Welcome{Heartbeat: time.Second, Seq: 1}.Append(nil))
	lost := make(chan error, 100)
	var dialled atomic.Bool
	config.OnConnection = func(err error) { lost <- err }
	config.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if dialled.Load() {
			return probed(frame.ProbeWelcomed, new(atomic.Int64)), nil
		}
		defer dialled.Store(true)
		return new(net.Dialer).DialContext(ctx, network, address)
	}
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	defer func() { _ = c.Close() }()
	assert.ErrorContains(t, <-lost, "the node that leads answers on another")
}
