package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

// The tests in this file follow the runbooks of docs/backup.md.

func refusedWith(t *testing.T, cause string, args ...string) (stdout string) {
	t.Helper()
	stdout, stderr, err := tenor("", args...)
	require.Error(t, err, stdout)
	require.Contains(t, stderr, cause)
	return stdout
}

// printedHead returns the SEQ:HASH in a command's output.
func printedHead(t *testing.T, output string) string {
	_, rest, found := strings.Cut(output, "\nhead ")
	require.True(t, found, output)
	return strings.Fields(rest)[0]
}

// tradeYear runs 100 orders on the first of June, and returns their events. The first year is 2027,
// which starts with the three commands of the set-up.
func tradeYear(t *testing.T, dir string, year int) string {
	var lines string
	if year == 2027 {
		lines = strings.TrimLeft(alwaysOpen, "\n")
	}
	for id := range 100 {
		lines += orderLine((year-2027)*100 + id + 1)
	}
	return succeed(t, fmt.Sprintf(`{"time":"%d-06-01T09:00:00Z",%s`, year, lines[1:]), "run", "--json", "--data", dir, "-")
}

func TestRunbookALostDiskWithABackupTakenUnderLoad(t *testing.T) {
	root := t.TempDir()
	data, backups := root+"/venue", root+"/backup"
	server := start(t, "serve", "--data", data, "--listen", "127.0.0.1:0")
	t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
	address := server.await(t, `listening on (\S+)`)[0]
	const secret = "a trader's secret"
	setUp := aboutNoon(alwaysOpen) + `{"type":"set_user","user":"desk","role":"trader","participants":["A"],"secret":"` + secret + `"}`
	require.NotContains(t, succeed(t, setUp, "send", "--address", address, "--user", "operator", "-"), "rejected")
	t.Setenv("TENOR_SECRET", secret)

	var told []string
	var answered atomic.Int64
	c, err := client.Dial(t.Context(), client.Config{Address: address, User: "desk", Secret: secret, Window: 20, OnEvent: func(e client.Event) {
		if _, ok := e.Event.(*message.Accepted); ok {
			told = append(told, string(message.AppendEventJSON(nil, e.Stamp, e.Event)))
			answered.Add(1)
		}
	}})
	require.NoError(t, err)
	stopLoad := keepOrdering(t, c)
	var heads []string
	var atLeast int64
	for range 3 {
		require.Eventually(t, func() bool { return answered.Load() > atLeast+100 }, patience, time.Millisecond)
		atLeast = answered.Load()
		heads = append(heads, printedHead(t, succeed(t, "", "backup", "--data", data, "--to", backups)))
	}
	succeed(t, "", "verify", "--data", data, "--expect", heads[0], "--expect", heads[2])
	require.Contains(t, succeed(t, "", "story", "--data", data, "--order", "1"), "A id 1 is order 1")
	succeed(t, "", "archive", "--data", data, "--to", root+"/archive", "--until", "50", "--remove")
	require.Contains(t, succeed(t, "", "verify", "--data", data), "which are archived")
	require.Eventually(t, func() bool { return answered.Load() > atLeast+100 }, patience, time.Millisecond, "it trades on")
	stopLoad()
	require.NoError(t, c.Close())
	server.kill()
	require.NoError(t, os.RemoveAll(data))

	verified := succeed(t, "", "verify", "--data", backups)
	require.Contains(t, succeed(t, "", "restore", "--from", backups, "--to", data), strings.TrimPrefix(verified, "ok"))
	succeed(t, "", "verify", "--data", data, "--expect", heads[2])
	var restored []string
	for line := range strings.Lines(succeed(t, "", "replay", "--json", "--data", data)) {
		if strings.Contains(line, `"type":"accepted"`) {
			restored = append(restored, strings.TrimSpace(line))
		}
	}
	require.GreaterOrEqual(t, len(restored), int(atLeast), "all that was acknowledged before the backup began")
	require.Equal(t, strings.Join(told[:len(restored)], "\n"), strings.Join(restored, "\n"))

	server = start(t, "serve", "--data", data, "--listen", "127.0.0.1:0")
	answer := succeed(t, orderLine(1<<40), "send", "--address", server.await(t, `listening on (\S+)`)[0], "--user", "desk", "-")
	require.Regexp(t, `is order \d{14,}:`, answer, "numbered in a new epoch, past all that was lost")
	succeed(t, "", "backup", "--data", data, "--to", backups)
	server.interrupt(t)
}

// keepOrdering sends orders, and cancels each a little later, until it is stopped and all are answered.
func keepOrdering(t *testing.T, c *client.Client) (stop func()) {
	var stopping atomic.Bool
	var sending sync.WaitGroup
	sending.Go(func() {
		for id := 1; !stopping.Load(); id++ {
			order, _, err := message.ParseCommand([]byte(orderLine(id)))
			if !assert.NoError(t, err) {
				return
			}
			_, errCancel := c.Send(&message.Cancel{Participant: "A", ID: message.ID(max(id-50, 1))})
			number, err := c.Send(order)
			if !assert.NoError(t, errCancel) || !assert.NoError(t, err) || !assert.NoError(t, c.Wait(t.Context(), number)) {
				return
			}
		}
	})
	stop = func() {
		stopping.Store(true)
		sending.Wait()
	}
	t.Cleanup(stop)
	return stop
}

func TestRunbookGoingBackToBeforeABadCommand(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	data, backups, earlier := root+"/venue", root+"/backup", root+"/earlier"
	good := tradeYear(t, data, 2027) + succeed(t, orderLine(101), "run", "--json", "--data", data, "-")
	more := succeed(t, orderLine(102)+`{"type":"cancel_all","participant":"A"}`+"\n"+orderLine(103), "run", "--json", "--data", data, "-")
	require.Contains(t, more, `{"type":"all_cancelled","seq":106,`)
	succeed(t, "", "backup", "--data", data, "--to", backups)

	require.Contains(t, succeed(t, "", "restore", "--from", backups, "--to", earlier, "--until", "105"), "left out: commands 106 to 107")
	alsoGood, _, _ := strings.Cut(more, `{"type":"cancelled","seq":106,`)
	require.Equal(t, good+alsoGood, succeed(t, "", "replay", "--json", "--data", earlier))
	require.Equal(t, succeed(t, "", "book", "--data", data, "--market", "M", "--at", "105"), succeed(t, "", "book", "--data", earlier, "--market", "M"))
	refusedWith(t, "is not empty", "restore", "--from", backups, "--to", earlier)

	tradeYear(t, earlier, 2029)
	refusedWith(t, "another history", "backup", "--data", earlier, "--to", backups)
	succeed(t, "", "backup", "--data", earlier, "--to", root+"/backup-2")
	refusedWith(t, "does not contain the expected head", "verify", "--data", earlier, "--expect", printedHead(t, succeed(t, "", "verify", "--data", data)))
	refusedWith(t, "64 hexadecimal digits", "verify", "--data", earlier, "--expect", "105:abc")
}

func TestRunbookADamagedJournal(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	data, stale, fresh := root+"/venue", root+"/stale", root+"/fresh"
	first := tradeYear(t, data, 2027)
	succeed(t, "", "backup", "--data", data, "--to", stale)
	const marker = "harm-this-command"
	succeed(t, `{"type":"cancel_all","participant":"A","trader":"`+marker+`"}`, "run", "--data", data, "-")
	succeed(t, "", "backup", "--data", data, "--to", fresh)
	tradeYear(t, data, 2028)
	sound := succeed(t, "", "verify", "--data", data)
	paths, err := filepath.Glob(data + "/*")
	require.NoError(t, err)
	for _, path := range paths {
		stored, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(stored, []byte(marker), bytes.ToUpper([]byte(marker))), 0o600))
	}
	refusedWith(t, "damaged at command 104", "verify", "--data", data)

	refusedWith(t, "commands 104 to 104 are missing", "mend", "--data", data, "--to", root+"/mended")
	refusedWith(t, "commands 104 to 104 are missing", "mend", "--data", data, "--from", stale, "--to", root+"/mended")
	refusedWith(t, "is inside", "mend", "--data", data, "--from", fresh, "--to", data+"/mended")
	require.Contains(t, succeed(t, "", "mend", "--data", data, "--from", fresh, "--to", root+"/mended"), "took 1 commands from the source")
	require.Equal(t, sound, succeed(t, "", "verify", "--data", root+"/mended"))
	tradeYear(t, root+"/mended", 2029)
	succeed(t, "", "backup", "--data", root+"/mended", "--to", fresh)

	const loss = "101 commands, numbers 104 to 204, from 2027-06-01T09:00:00Z on\n"
	require.Equal(t, "would keep 103 commands\nwould lose "+loss, refusedWith(t, "--accept-loss", "cut", "--data", data, "--to", root+"/cut"))
	require.NoDirExists(t, root+"/cut")
	require.Contains(t, succeed(t, "", "cut", "--data", data, "--to", root+"/cut", "--accept-loss"), "lost "+loss)
	require.Equal(t, first, succeed(t, "", "replay", "--json", "--data", root+"/cut"))
	tradeYear(t, root+"/cut", 2029)
}

func TestRunbookArchivingYearByYear(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	data := root + "/venue"
	events := []string{tradeYear(t, data, 2027), tradeYear(t, data, 2028), tradeYear(t, data, 2029)}
	whole, ratios := succeed(t, "", "verify", "--data", data), succeed(t, "", "report", "ratios", "--data", data)
	var archives []string
	for _, year := range []string{"2027", "2028"} {
		args := []string{"archive", "--data", data, "--to", root + "/" + year, "--until", year + "-12-31T23:59:59Z"}
		require.Contains(t, succeed(t, "", args...), "removed nothing")
		head := printedHead(t, succeed(t, "", append(args, "--remove")...))
		succeed(t, "", "verify", "--data", root+"/"+year, "--expect", head)
		archives = append(archives, "--archive", root+"/"+year)
	}
	withArchives := func(args ...string) string {
		return succeed(t, "", append(append(args, "--data", data), archives...)...)
	}
	require.Equal(t, whole, withArchives("verify"))
	require.Equal(t, ratios, withArchives("report", "ratios"))
	require.Equal(t, strings.Join(events, ""), withArchives("replay", "--json"))
	require.Contains(t, withArchives("story", "--order", "1"), "A id 1 is order 1")
	require.Contains(t, withArchives("book", "--market", "M", "--at", "4"), "offer")
	require.Equal(t, events[1], succeed(t, "", "replay", "--json", "--data", root+"/2028"))

	require.Contains(t, succeed(t, "", "verify", "--data", data), whole+"not checked: commands 1 to 203")
	recent, notice, err := tenor("", "replay", "--json", "--data", data)
	require.NoError(t, err)
	require.Equal(t, events[2], recent)
	require.Equal(t, "commands 1 to 203 are archived, and their events are left out (give the archive's directory with --archive)\n", notice)
	refusedWith(t, "commands 1 to 203", "report", "ratios", "--data", data)
	refusedWith(t, "--archive", "book", "--data", data, "--market", "M", "--at", "4")

	// A journal that is archived to its end still knows its time and its orders.
	succeed(t, "", "archive", "--data", data, "--to", root+"/2029", "--until", "303", "--remove")
	_, stderr, err := tenor(`{"type":"tick","time":"2029-05-31T09:00:00Z"}`, "run", "--data", data, "-")
	require.Error(t, err)
	require.Contains(t, stderr, "time runs backwards")
	require.Contains(t, tradeYear(t, data, 2030), `"id":301,"order":301,`)
}
