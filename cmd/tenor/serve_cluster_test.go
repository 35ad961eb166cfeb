package main

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestClusterSettingsThatCannotWorkAreRefused(t *testing.T) {
	const node = "--node-id 1 --cluster-listen 127.0.0.1:7501 --cluster-secret-file key "
	for args, want := range map[string]string{
		"--node-id 1":                        "needs node-id, cluster-listen and cluster-secret-file",
		"--cluster-advertise 127.0.0.1:7501": "needs node-id",
		"--advertise 127.0.0.1:7401":         "needs node-id",
		node + "--node-id 4294967296":        "at most 4294967295",
		node + "--cluster-listen :7501":      "give cluster-advertise",
		node + "--advertise 0.0.0.0:7401":    "advertise: ",
		node + "--peer 2=127.0.0.1:7502":     "only the seed",
		node + "--seed --peer 2=127.0.0.1:":  "a port from 1",
		node + "--election-timeout 1ms":      "at least 50ms",
	} {
		var settings clusterSettings
		flags := pflag.NewFlagSet("serve", pflag.ContinueOnError)
		settings.bind(flags)
		require.NoError(t, flags.Parse(strings.Fields(args)))
		assert.ErrorContains(t, settings.check(), want, args)
	}
}
