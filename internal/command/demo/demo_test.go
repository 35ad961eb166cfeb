package demo

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/output/narrate"
	"github.com/tenor/tenor/message"
)

func TestTheProgramIsNamedForAShellAnywhere(t *testing.T) {
	t.Chdir("/")
	for program, want := range map[string]string{"tenor": "tenor", "bin/tenor": "/bin/tenor", "./Ann's tools/tenor": `'/Ann'\''s tools/tenor'`} {
		assert.Equal(t, want, shellWord(program))
	}
}

func TestABriefTapeLeavesTheWelcomeOnTheScreen(t *testing.T) {
	for brief, lines := range map[bool]int{false: 10, true: briefTrades + 1} {
		var out strings.Builder
		tape := &tape{out: &out, printer: narrate.NewPrinter(&out, false), brief: brief}
		for range 10 {
			require.NoError(t, tape.show(client.Event{Event: new(message.Accepted)}))
			require.NoError(t, tape.show(client.Event{Event: new(message.Match)}))
		}
		assert.Equal(t, lines, strings.Count(out.String(), "\n"))
	}
}
