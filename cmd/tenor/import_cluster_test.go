//go:build unix

package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

func TestClusterCarriesAnImportOverAFailover(t *testing.T) {
	s := startSite(t)
	operator := s.dial(client.Config{User: firstOperator, Secret: s.OperatorSecret})
	var answer []client.Event
	for _, part := range partsOfFixings(t) {
		if part.Part == part.Parts {
			s.leader().Kill()
		}
		var err error
		answer, err = operator.Do(s.ctx, part)
		s.must(err)
	}
	require.IsType(t, new(message.Imported), answer[len(answer)-1].Event)
	survivor := s.leader()
	s.must(survivor.Stop(s.ctx))
	requireFixingsSetAtOnce(t, survivor.Dir)
}
