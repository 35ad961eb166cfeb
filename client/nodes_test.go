package client

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWhereAHintMaySendTheSecret(t *testing.T) {
	for _, c := range []struct {
		list   string
		secure bool
		hint   string
		want   bool
	}{
		{"a.example:1,b.example:1", false, "b.example:1", true},
		{"a.example:1,b.example:1", false, "b.example:2", false},
		{"a.example:1", false, "127.0.0.1:1", false},
		{"127.0.0.1:1,a.example:1", false, "127.0.0.1:2", false},
		{"127.0.0.1:1,localhost:2", false, "[::1]:3", true},
		{"127.0.0.1:1", false, "192.0.2.1:1", false},
		{"127.0.0.1:1", false, "localhost.example:1", false},
		{"a.example:1", true, "b.example:1", true},
		{"a.example:1", true, "0.0.0.0:1", false},
		{"a.example:1", true, ":1", false},
		{"a.example:1", true, "", false},
	} {
		n, err := parseNodes(c.list, c.secure)
		require.NoError(t, err)
		assert.Equal(t, c.want, n.allow(c.hint), "%+v", c)
	}
}

func TestTheNodeThatWasLostIsTriedLast(t *testing.T) {
	n, err := parseNodes("a:1, b:1,c:1,a:1", false)
	require.NoError(t, err)
	n.settle("b:1")
	assert.Equal(t, []string{"c:1", "a:1", "b:1"}, n.listed)
}
