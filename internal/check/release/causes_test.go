package release

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
	"github.com/tenor/tenor/message"
)

// The digest covers a refusal's cause and reason, and no pinned set has every one.
func TestTheCausesAreAsRecorded(t *testing.T) {
	source, err := os.ReadFile(moduleRoot + "/internal/encoding/cause/cause.go")
	require.NoError(t, err)
	var features []string
	for _, constant := range regexp.MustCompile(`(?m)^\t(\w+) += (\d+)`).FindAllStringSubmatch(string(source), -1) {
		number, err := strconv.ParseUint(constant[2], 10, 16)
		require.NoError(t, err)
		features = append(features, fmt.Sprintf("%03d %s %s", number, constant[1], message.Cause(number).Reason()))
	}
	require.NoError(t, recorded.Hold("testdata/causes.txt", features))
}
