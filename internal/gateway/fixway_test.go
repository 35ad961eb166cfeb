package gateway_test

import (
	"bufio"
	"fmt"
	"maps"
	"net"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

const fixChange = "AE|571=NAME|880=1|570=N|32=1000000|31=1|75=20270112|60=20270112-09:00:00|552=1|54=1|37=NONE|"

// The FIX form of each command that has one. It is about OWNER's affairs wherever
// it names something. NAME stands for a new name, and MARKET for each market.
var (
	fixCommands = map[string]string{
		"order":        "D|11=NAME|55=SHARED/DE0001135275/SN|54=1|38=1000000|40=2|44=1",
		"amend":        "G|11=NAME|41=7700770077|37=1|44=1",
		"cancel":       "F|11=NAME|41=7700770077|37=1",
		"cancel_all":   "q|11=NAME|530=7",
		"allocate":     "J|70=NAME|71=0|880=2|711=1|311=DE0001135275|879=1000000",
		"reject_match": "Q|880=2",
		"quote":        "S|117=NAME|55=SHARED/DE0001135275/SN|132=1|134=1000000",
		"take":         "AJ|693=NAME|117=Q1|694=1|38=1000000|44=2",
		"rfq":          "R|131=NAME|146=1|55=PRIVATE/DE0001135275/SN|54=1|38=1000000|453=1|448=FRIEND|452=17",
		"quote_rfq":    "S|117=NAME|131=R1|55=PRIVATE/DE0001135275/SN|133=1|135=1000000",
		"cancel_rfq":   "Z|131=R1|298=5",
		"counter":      "AJ|693=NAME|117=O6|694=2|44=1",
		"accept_offer": "AJ|693=NAME|117=O6|694=1",
		"offer":        "S|117=NAME|55=PRIVATE/DE0001135275/SN|132=1|134=1000000|453=1|448=FRIEND|452=17",
		"propose":      fixChange + "487=1",
		"answer":       fixChange + "856=2|572=P1",
		"terminate":    fixChange + "856=4",
		"reject_offer": "AJ|693=NAME|117=O6|694=6",
	}
	fixReads = []string{
		"V|262=NAME|263=1|146=1|55=MARKET", "x|320=NAME|559=4", "AD|568=NAME|569=0", "AD|568=NAME|569=0|880=2",
		"H|11=NAME|54=1", "AF|584=NAME|585=7", "g|335=NAME|263=1", "e|324=NAME|263=1|55=MARKET/DE0001135275", "AD|568=NAME|569=0|263=1",
	}
	onlyFromTheGateway = strings.Fields("j 8 9 r AQ AR P y W X Y AI AG h f")
	// A session can name only its own orders, requests and trades, so these never reach the venue.
	bySessionsOwnName = strings.Fields("amend cancel quote_rfq cancel_rfq propose answer terminate")
)

// fixWay is a user's sessions for each firm that it tries: one to trade, and a drop copy.
type fixWay map[message.Participant][]*fixSession

// overFIX logs everyone on at once, since a session hears only of what follows its first Logon.
func overFIX(t *testing.T, v *webtest.Venue) func(message.User) way {
	requireEveryFIXMessageIsTried(t)
	gateway, err := fix.Listen(fix.Config{Dir: t.TempDir(), Address: "127.0.0.1:0", Venue: v.Native})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, gateway.Close()) })
	opened, all := map[message.User]fixWay{}, []*fixSession{}
	for _, u := range users {
		opened[u.name] = fixWay{}
		for _, firm := range slices.Compact(append([]message.Participant{"OWNER"}, u.firms...)) {
			for _, target := range []string{"TENOR", "TENOR-COPY"} {
				conn, err := net.Dial("tcp", gateway.Addr().String())
				require.NoError(t, err)
				t.Cleanup(func() { _ = conn.Close() })
				s := &fixSession{t: t, conn: conn, reader: bufio.NewReader(conn), firm: firm, target: target}
				s.write(fmt.Sprintf("A|98=0|108=300|553=%s|554=%s", u.name, webtest.Secret))
				opened[u.name][firm], all = append(opened[u.name][firm], s), append(all, s)
			}
		}
	}
	for _, s := range all {
		if answer := s.read(); !strings.Contains(answer, "|35=A|") {
			require.Contains(t, answer, "must be a firm for which the user is registered")
			s.refused = true
		}
	}
	return func(user message.User) way { return opened[user] }
}

func requireEveryFIXMessageIsTried(t *testing.T) {
	known := slices.Clone(onlyFromTheGateway)
	for _, form := range slices.AppendSeq(slices.Clone(fixReads), maps.Values(fixCommands)) {
		kind, _, _ := strings.Cut(form, "|")
		known = append(known, kind)
	}
	kinds := regexp.MustCompile(`msgtype="(\w+)" msgcat="app"`).FindAllStringSubmatch(fix.Dictionary, -1)
	require.NotEmpty(t, kinds)
	for _, kind := range kinds {
		require.Contains(t, known, kind[1])
	}
}

func (w fixWay) send(command message.Command) (answers []string, carried bool) {
	form, carried := fixCommands[command.Type()]
	if !carried {
		return nil, false
	}
	s := w[message.ParticipantOf(command)][0]
	if s.refused {
		return []string{"rejected not_entitled"}, true
	}
	answer := s.ask(form)
	_, reason, _ := strings.Cut(answer, "|1328=")
	switch reason, _, _ = strings.Cut(reason, "|"); {
	case (reason == "unknown_order" || reason == "unknown_trade") && slices.Contains(bySessionsOwnName, command.Type()):
		return []string{"rejected not_entitled"}, true
	case reason != "":
		return []string{"rejected " + reason}, true
	}
	return []string{answer}, true
}

// readEverything includes all that the sessions were told unasked.
func (w fixWay) readEverything(_ message.Participant, markets ...message.Market) string {
	var all strings.Builder
	for _, s := range slices.Concat(slices.Collect(maps.Values(w))...) {
		if s.refused {
			continue
		}
		for _, market := range markets {
			for _, form := range fixReads {
				s.ask(strings.Replace(form, "MARKET", string(market), 1))
			}
		}
		all.WriteString(s.heard.String())
	}
	return all.String()
}

// FIX has no credit lines, reviews, proposed baskets, users or native ids.
func (fixWay) canShow(word string) bool {
	return slices.Contains([]string{"OWNER", "FRIEND", "STRANGER", "6543219876", "4321987654", "3219876543"}, word)
}

type fixSession struct {
	t       *testing.T
	conn    net.Conn
	reader  *bufio.Reader
	firm    message.Participant
	target  string
	refused bool
	sent    int
	heard   strings.Builder
}

func (s *fixSession) write(form string) {
	s.sent++
	kind, rest, _ := strings.Cut(form, "|")
	text := fmt.Sprintf("35=%s|49=%s|56=%s|34=%d|52=%s|%s|", kind, s.firm, s.target, s.sent, time.Now().UTC().Format("20060102-15:04:05"), rest)
	text = strings.ReplaceAll(fmt.Sprintf("8=FIX.4.4|9=%d|%s", len(text), text), "|", "\x01")
	var sum byte
	for _, b := range []byte(text) {
		sum += b
	}
	_, err := fmt.Fprintf(s.conn, "%s10=%03d\x01", text, sum)
	require.NoError(s.t, err)
}

func (s *fixSession) read() (text string) {
	require.NoError(s.t, s.conn.SetReadDeadline(time.Now().Add(time.Minute)))
	for field := ""; !strings.HasPrefix(field, "10="); {
		var err error
		field, err = s.reader.ReadString('\x01')
		require.NoError(s.t, err)
		text += strings.TrimSuffix(field, "\x01") + "|"
	}
	// The header only repeats the Logon.
	s.heard.WriteString(strings.Replace(text, "|56="+string(s.firm), "", 1))
	return text
}

// ask returns the first message that is a refusal, or has the request's name.
func (s *fixSession) ask(form string) string {
	name := fmt.Sprint("try-", s.sent)
	s.write(strings.Replace(form, "NAME", name, 1))
	for {
		text := s.read()
		require.NotContains(s.t, text, "|35=3|", form)
		if strings.Contains(text, "="+name+"|") || strings.Contains(text, "|1328=") {
			return text
		}
	}
}
