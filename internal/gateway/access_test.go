// Package gateway_test holds every way into a venue to the same rights.
package gateway_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// way is one user's access through one gateway. To add a gateway, implement it and list it in ways.
type way interface {
	// send returns the command's answers, as "rejected REASON" or the type of any
	// other event. It returns false if the gateway has no form for the command.
	send(command message.Command) (answers []string, carried bool)
	// readEverything tries every read that the gateway has, plainly and in a firm's
	// name, for each market. It returns all that came back, as text.
	readEverything(firm message.Participant, markets ...message.Market) string
	// canShow is false for a word of a kind that the gateway has for nobody.
	canShow(word string) bool
}

// Each gateway is started before the affairs, and a user's way through it is opened after them.
var ways = map[string]func(*testing.T, *webtest.Venue) func(message.User) way{"native": overNative, "http": overHTTP, "fix": overFIX}

const referenceData = `
{"type":"add_market","market":"SHARED","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_market","market":"PRIVATE","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_security","isin":"DE0001135275","markets":["SHARED","PRIVATE"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2099-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}
{"type":"add_participant","participant":"OWNER","markets":["SHARED","PRIVATE"]}
{"type":"add_participant","participant":"FRIEND","markets":["SHARED"]}
{"type":"add_participant","participant":"STRANGER","markets":["SHARED"]}
`

// OWNER has something of every kind. It trades with STRANGER in SHARED, which hides
// names, and with FRIEND in PRIVATE, where STRANGER is not.
const affairs = `
{"type":"admit","market":"PRIVATE","participants":["FRIEND"]}
{"type":"set_credit","participant":"OWNER","counterparty":"FRIEND","market":"PRIVATE","limit":8123456789}
{"type":"set_credit","participant":"FRIEND","counterparty":"OWNER","market":"PRIVATE","limit":9876543219}
{"type":"order","participant":"OWNER","id":7700770077,"market":"SHARED","isin":"DE0001135275","tenor":"SN","side":"bid","kind":"store","rate":"2","quantity":6543219876,"show":5000000}
{"type":"order","participant":"STRANGER","id":5500550055,"market":"SHARED","isin":"DE0001135275","tenor":"SN","side":"offer","kind":"fas","rate":"2","quantity":1000000}
{"type":"order","participant":"OWNER","id":2,"market":"PRIVATE","isin":"DE0001135275","tenor":"SN","side":"bid","kind":"store","rate":"2","quantity":4321987654}
{"type":"order","participant":"OWNER","id":3,"market":"SHARED","isin":"DE0001135275","tenor":"TN","side":"bid","kind":"store","rate":"2","quantity":1000000}
{"type":"order","participant":"FRIEND","id":1,"market":"SHARED","isin":"DE0001135275","tenor":"TN","side":"offer","kind":"fas","rate":"2","quantity":1000000}
{"type":"request_review","participant":"OWNER","trade":2}
{"type":"rfq","participant":"OWNER","to":["FRIEND"],"market":"PRIVATE","isin":"DE0001135275","tenor":"SN","side":"bid","quantity":3219876543}
{"type":"quote_rfq","participant":"FRIEND","id":6600660066,"rfq":1,"rate":"2"}
{"type":"propose_basket","participant":"OWNER","basket":"OWN-POOL","market":"SHARED","isins":["DE0001135275"]}
`

// STRANGER tries these in its own name, on OWNER's order, trade, request and offer.
const trespasses = `{"type":"amend","participant":"STRANGER","id":7700770077,"rate":"1"}
{"type":"cancel","participant":"STRANGER","id":7700770077}
{"type":"allocate","participant":"STRANGER","trade":2,"securities":[{"isin":"DE0001135275","nominal":1000000}]}
{"type":"reject_match","participant":"STRANGER","trade":2}
{"type":"quote_rfq","participant":"STRANGER","id":1,"rfq":1,"rate":"1"}
{"type":"cancel_rfq","participant":"STRANGER","rfq":1}
{"type":"counter","participant":"STRANGER","id":2,"order":6,"rate":"1"}
{"type":"accept_offer","participant":"STRANGER","order":6}
{"type":"reject_offer","participant":"STRANGER","order":6}`

const lastPublic = `"clean_price":"111.25"`

// What gives away each one's affairs.
var (
	ofOwner  = []string{"OWNER", "FRIEND", "8123456789", "7700770077", "6543219876", "4321987654", "3219876543", "OWN-POOL", `"procedure"`}
	ofOthers = []string{"STRANGER", "5500550055", "9876543219", "6600660066", "chief"}
)

// What each command needs, from docs/operations.md#users-and-access. The rest are an operator's.
var (
	trading = strings.Fields(`order amend quote take rfq quote_rfq counter offer broker_offer accept_offer reject_offer propose_basket
		reject_match allocate approve release propose answer terminate request_review escalate_review ask_survey_prices`)
	protecting = strings.Fields("cancel cancel_all cancel_rfq kill_switch set_credit set_counterparties")
	reading    = strings.Fields("depth usage")
	venuesOwn  = strings.Fields("tick connect disconnect")
)

var users = []struct {
	name         message.User
	role         message.Role
	firms        []message.Participant
	mayNotSend   func(command string) bool // for OWNER
	sees, hidden []string
}{
	{"stranger", message.Trader, []message.Participant{"STRANGER"}, allBut(), []string{"STRANGER", "5500550055"}, append([]string{"chief", "6600660066"}, ofOwner...)},
	{"reader", message.ReadOnly, []message.Participant{"OWNER"}, allBut(reading), ofOwner, ofOthers},
	{"trader", message.Trader, []message.Participant{"OWNER"}, allBut(reading, protecting, trading), ofOwner, ofOthers},
	{"chief", message.Operator, nil, among(trading, venuesOwn), slices.Concat(ofOwner, ofOthers), []string{"pbkdf2"}},
}

func among(groups ...[]string) func(string) bool {
	return func(command string) bool { return slices.Contains(slices.Concat(groups...), command) }
}

func allBut(groups ...[]string) func(string) bool {
	return func(command string) bool { return !among(groups...)(command) }
}

func TestTheWrongFirmAndTheWrongRoleDoNothingAndLearnNothing(t *testing.T) {
	commands := oneOfEachCommand(t)
	for name, start := range ways {
		t.Run(name, func(t *testing.T) {
			v := webtest.Start(t, referenceData)
			for _, u := range users {
				v.User(t, u.name, u.role, u.firms...)
			}
			open := start(t, v)
			v.SetUp(t, affairs+`{"type":"set_price","isin":"DE0001135275",`+lastPublic+`}`)
			happened := watch(t, v)
			opened := map[message.User]way{}
			for _, u := range users {
				w := open(u.name)
				opened[u.name] = w
				learnt := w.readEverything("OWNER", "SHARED", "PRIVATE")
				for _, word := range u.hidden {
					assert.False(t, strings.Contains(learnt, word), "%s learnt %s", u.name, word)
				}
				for _, word := range u.sees {
					assert.True(t, strings.Contains(learnt, word) || !w.canShow(word), "%s should see %s, or its absence elsewhere shows nothing", u.name, word)
				}
				for _, command := range commands {
					if u.mayNotSend(command.Type()) {
						requireRefusal(t, w, u.name, command)
					}
				}
			}
			requireRefusedTrespasses(t, opened["stranger"])
			assert.Subset(t, []string{"connected", "disconnected", "rejected", "depth", "usage"}, happened())
			opened["trader"].send(&message.Counter{Order: 6, Response: message.Response{Participant: "OWNER", ID: 9, Rate: 1e10}})
			opened["trader"].send(&message.CancelAll{Participant: "OWNER"})
			assert.Subset(t, happened(), []string{"offer_made", "cancelled"}, "the right user")
		})
	}
}

func requireRefusal(t *testing.T, w way, user message.User, command message.Command) {
	want := "rejected not_entitled"
	if _, ok := command.(*message.Unreadable); ok {
		want = "rejected unreadable"
	}
	if answers, carried := w.send(command); carried {
		require.Equal(t, []string{want}, answers, "%s by %s", command.Type(), user)
	}
}

func requireRefusedTrespasses(t *testing.T, w way) {
	for line := range strings.Lines(trespasses) {
		command, _, err := message.ParseCommand([]byte(line))
		require.NoError(t, err, line)
		answers, _ := w.send(command)
		require.Regexp(t, `^rejected (not_entitled|unknown_\w+)$`, strings.Join(answers, ","), line)
	}
}

// watch returns the types of all events from now on, whoever may see them.
func watch(t *testing.T, v *webtest.Venue) func() []string {
	var mutex sync.Mutex
	var types []string
	_, stop := v.Node.Listen(func(_ message.Seq, events []byte) error {
		mutex.Lock()
		defer mutex.Unlock()
		for record := range venue.Records(events) {
			event, err := message.DecodeEvent(record.Event)
			if err != nil {
				return err
			}
			if !slices.Contains(types, event.Type()) {
				types = append(types, event.Type())
			}
		}
		return nil
	})
	t.Cleanup(stop)
	return func() []string {
		require.NoError(t, v.Node.Drain())
		mutex.Lock()
		defer mutex.Unlock()
		return slices.Clone(types)
	}
}

// oneOfEachCommand takes them from the venue's scenarios, and puts them in OWNER's name.
func oneOfEachCommand(t *testing.T) (commands []message.Command) {
	paths, err := filepath.Glob("../venue/testdata/*.jsonl")
	require.NoError(t, err)
	examples := map[string]message.Command{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		for line := range strings.Lines(string(text)) {
			line, _, _ = strings.Cut(line, " => ")
			command, _, err := message.ParseCommand([]byte(line))
			if err != nil {
				continue
			}
			participant := reflect.ValueOf(command).Elem().FieldByName("Participant")
			if participant.IsValid() {
				participant.SetString("OWNER")
			}
			if _, _, err = message.ParseCommand(message.AppendJSON(nil, command)); err == nil || !participant.IsValid() {
				examples[command.Type()] = command
			}
		}
	}
	for _, like := range message.Commands() {
		command := examples[like.Type()]
		require.NotNil(t, command, "no scenario uses %s", like.Type())
		commands = append(commands, command)
	}
	return commands
}
