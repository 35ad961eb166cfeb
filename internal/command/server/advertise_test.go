package server

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/store/cluster"
)

func TestANodeAdvertisesOnlyAURLThatClientsCanReach(t *testing.T) {
	local, apart := cluster.Config{Listen: "127.0.0.1:7501"}, cluster.Config{Listen: ":7501", Advertise: "a.example:7501"}
	assert.Equal(t, "http://127.0.0.1:4001", advertisedURL("", "http://127.0.0.1:4001", local))
	assert.Equal(t, "https://web.example:443", advertisedURL("web.example:443", "https://192.0.2.1:443", apart), "the name that its certificate has")
	assert.Equal(t, "https://a.example:7480", advertisedURL(":7480", "https://[::]:7480", apart))
	assert.Empty(t, advertisedURL("", "http://127.0.0.1:7480", apart))
	apart.ClientAddress = "[2001:db8::1]:7400"
	assert.Equal(t, "https://[2001:db8::1]:7480", advertisedURL("0.0.0.0:7480", "https://[::]:7480", apart))
}
