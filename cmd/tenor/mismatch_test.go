package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

func TestADigestThatDiffersIsNotCalledDamage(t *testing.T) {
	const scenario = "../../examples/first-trade.jsonl"
	dir := t.TempDir()
	succeed(t, "", "run", "--data", dir, scenario)
	laterCommand(new(message.Tick).Append(nil)...)(t, dir) // as if another build had made something else of it
	var last journal.Seq
	laterInJournal(func(j *journal.Journal) error {
		last = j.Last()
		return nil
	})(t, dir)

	backup, before := t.TempDir(), contentsOf(t, dir)
	succeed(t, "", "backup", "--data", dir, "--to", backup)
	for _, line := range []string{
		"verify --data DIR", "verify --data BACKUP", "replay --data DIR", "report trades --data DIR", "story --data DIR --order 1",
		"run --data DIR " + scenario, "serve --data DIR --listen 127.0.0.1:0 --http 127.0.0.1:0",
		"restore --from BACKUP --to NEW", "archive --data DIR --to NEW --until 2031-01-01T00:00:00Z --remove",
		"mend --data DIR --to NEW", "mend --data DIR --from BACKUP --to NEW", "cut --data DIR --to NEW", "cut --data DIR --to NEW --accept-loss",
	} {
		args := strings.Fields(line)
		for i := range args {
			args[i] = strings.NewReplacer("DIR", dir, "BACKUP", backup, "NEW", filepath.Join(t.TempDir(), "new")).Replace(args[i])
		}
		_, complaint, err := tenor("", args...)
		var exit *exec.ExitError
		require.ErrorAs(t, err, &exit, line)
		assert.Equal(t, 1, exit.ExitCode(), line)
		assert.Contains(t, complaint, fmt.Sprintf("this build computes something else from command %d than", last), line)
		assert.NotRegexp(t, `damaged|tenor mend|tenor cut`, complaint, line)
		require.Equal(t, before, contentsOf(t, dir), line)
	}
}
