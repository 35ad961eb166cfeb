package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

// alwaysOpen has no times, so it suits a scenario and a live venue alike.
const alwaysOpen = `
{"type":"add_market","market":"M","rulebook":"brokertec-bonds-2019","clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_security","isin":"DE0001135275","markets":["M"],"currency":"EUR","coupon":"0","frequency":0,"day_count":"ACT/360","issue_date":"1970-01-01","maturity_date":"2099-01-04"}
{"type":"add_participant","participant":"A","markets":["M"],"self_match":"allow"}
`

// aboutNoon puts a live venue's markets in a zone where it is now about noon, since
// even one that is always open cancels its orders at midnight.
func aboutNoon(lines string) string {
	return strings.ReplaceAll(lines, `"close":"24:00"`, fmt.Sprintf(`"close":"24:00","time_zone":"Etc/GMT%+d"`, time.Now().UTC().Hour()-12))
}

func orderLine(id int) string {
	return fmt.Sprintf(`{"type":"order","participant":"A","id":%d,"market":"M","isin":"DE0001135275","side":%q,"kind":"fas","price":%d,"quantity":1000000}`+"\n",
		id, []string{"bid", "offer"}[id%2], 100+id%5)
}

func TestRunAnswersEachLineAsItArrives(t *testing.T) {
	p := start(t, "run", "--json", "-")
	_, err := io.WriteString(p.stdin, alwaysOpen)
	require.NoError(t, err)
	for id := 1; id <= 3; id++ {
		_, err := io.WriteString(p.stdin, orderLine(id))
		require.NoError(t, err)
		p.await(t, fmt.Sprintf(`"type":"accepted".*"id":%d,`, id))
	}
}

func TestKillingRunUnderLoadLosesNothingThatItPrinted(t *testing.T) {
	dir, printed := t.TempDir(), ""
	printed += succeed(t, alwaysOpen, "run", "--json", "--data", dir, "-")
	for round := 1; round <= 3; round++ {
		p := start(t, "run", "--json", "--data", dir, "-")
		go func() {
			for id := round * 1_000_000; ; id++ {
				if _, err := io.WriteString(p.stdin, orderLine(id)); err != nil {
					return
				}
			}
		}()
		head := make([]byte, round*300_000)
		_, err := io.ReadFull(p.stdout, head)
		require.NoError(t, err)
		require.NoError(t, p.Process.Kill())
		tail, err := io.ReadAll(p.stdout)
		require.NoError(t, err)
		p.kill()

		replayed := succeed(t, "", "replay", "--json", "--data", dir)
		require.True(t, strings.HasPrefix(replayed, printed+string(head)+string(tail)), "round %d", round)
		printed = replayed
		succeed(t, "", "verify", "--data", dir)
	}
}

func TestOtherEncodingsReadLikeCleanFiles(t *testing.T) {
	clean := strings.ReplaceAll(alwaysOpen+orderLine(1), `"A"`, `"Société"`)
	want := succeed(t, clean, "run", "--json", "-")
	require.Contains(t, want, "accepted")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
	require.NoError(t, err)
	for _, text := range []string{"\ufeff" + clean, strings.TrimSpace(clean), strings.ReplaceAll(clean, "\n", "\r\n"), wide} {
		assert.Equal(t, want, succeed(t, text, "run", "--json", "-"))
	}
	_, stderr, err := tenor("\n"+strings.Repeat("x", 1<<20), "run", "-")
	require.Error(t, err)
	assert.Contains(t, stderr, "-:2: the line is too long")
}

func largestFile(t *testing.T, dir string) (largest string, contents []byte) {
	require.NoError(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		if len(data) > len(contents) {
			largest, contents = path, data
		}
		return err
	}))
	return largest, contents
}

func TestADamagedJournalIsReportedAndNotStartedOn(t *testing.T) {
	scenario := alwaysOpen
	for id := 1; id <= 3000; id++ {
		scenario += orderLine(id)
	}
	for name, damage := range map[string]func([]byte) []byte{
		"flipped": func(data []byte) []byte { data[len(data)/3] ^= 1; return data },
		"cut":     func(data []byte) []byte { return data[:len(data)/3] },
	} {
		dir := t.TempDir()
		succeed(t, scenario, "run", "--data", dir, "-")
		path, contents := largestFile(t, dir)
		require.NoError(t, os.WriteFile(path, damage(contents), 0o600))
		for _, args := range [][]string{{"verify"}, {"run", "-"}, {"serve", "--listen", "127.0.0.1:0", "--accept-clock"}, {"verify"}} {
			_, stderr, err := tenor("", append(args, "--data", dir)...)
			require.Error(t, err, "%s: %v", name, args)
			assert.Regexp(t, `damaged.* \d+`, stderr)
		}
	}
}
