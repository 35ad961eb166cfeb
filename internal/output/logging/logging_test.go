package logging

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLogsHaveNoControlCharacters(t *testing.T) {
	const sent = "a\nlevel=ERROR \x1b[2J\x7f\u009b\u202eä"
	for _, format := range []Format{Text, JSON} {
		var log bytes.Buffer
		format.Logger(&log, slog.LevelInfo).Info("logged in", "user", sent, "link", "\x7f")
		assert.Regexp(t, `^[ -~]*ä[ -~]*\n$`, log.String())
		if format == JSON {
			var record struct{ User string }
			require.NoError(t, json.Unmarshal(log.Bytes(), &record))
			assert.Equal(t, sent, record.User)
		}
	}
}
