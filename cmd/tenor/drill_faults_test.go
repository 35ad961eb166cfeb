package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDrillsOtherFaults(t *testing.T) {
	t.Parallel()
	for fault, deed := range map[string]string{"freeze-leader": "Froze the leader of", "cut-network": "Cut the network of", "kill-all": "Killed and restarted all"} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			assert.Regexp(t, `(?s)^`+deed+` 3 nodes.*acknowledged +1000\n.*lost +0\nduplicated +0\nfailover +[1-9]`,
				succeed(t, "", "drill", "--fault", fault, "--commands", "1000"))
		})
	}
	_, stderr, err := tenor("", "drill", "--fault", "flood")
	require.Error(t, err)
	assert.Contains(t, stderr, `or kill-all, not "flood"`)
}
