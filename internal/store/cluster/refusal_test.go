package cluster

import (
	"crypto/tls"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

func TestANewerProtocolIsRefusedAndToldWhy(t *testing.T) {
	m := startMember(t, vfs.NewMem(), Config{ID: 1, Seed: true})
	for _, greeting := range []string{`{"version":2,"node":2}`, `{"node":"now a name","version":2}`} {
		conn := tls.Client(connect(t, m), keyOf(t, "this").tls)
		require.NoError(t, writeFrame(conn, append(startFrame(nil), greeting...)))
		require.NoError(t, writeFrame(conn, append(startFrame(nil), "a message of its own kind"...)))
		assert.EqualError(t, (&watch{conn: conn}).awaitEnd(), "it refuses this node: a newer Tenor, which speaks version 2 of the cluster's protocol, "+
			"has called a node that speaks only version 1")
	}
}

func TestASeedWhosePeerIsInAClusterDoesNotStartAnother(t *testing.T) {
	peer := startMember(t, vfs.NewMem(), Config{ID: 2, Seed: true})
	store, err := node.OpenStore(node.Config{Dir: "venue", FS: vfs.NewMem()})
	require.NoError(t, err)
	_, err = Start(store, Config{
		ID: 1, Listen: "127.0.0.1:0", Key: keyOf(t, "this"), Seed: true,
		Peers: []replica.Member{{ID: 2, Address: peer.Addr().String(), Role: replica.Joining}},
	})
	assert.ErrorContains(t, err, "node 2 at "+peer.Addr().String()+" is in a cluster already")
	assert.Nil(t, store.Journal().State())
	require.NoError(t, store.Close())
}
