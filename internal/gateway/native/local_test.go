package native

import (
	"context"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnAbandonedLocalLoginDisplacesNobody(t *testing.T) {
	r := newRig(t, Config{})
	holder := r.dial("ann")
	ctx, abandon := context.WithCancel(t.Context())
	socket, err := r.server.Connect(ctx)
	require.NoError(t, err)
	defer func() { _ = socket.Close() }()
	abandon()
	_, err = socket.Write(login("ann").Append(nil))
	require.NoError(t, err)
	_, err = socket.Read(make([]byte, 1))
	assert.ErrorIs(t, err, io.EOF, "there is no welcome")
	holder.sync()
	assert.Empty(t, holder.status.all())
}
