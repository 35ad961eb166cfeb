package venue_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// Who may send each command for firm P.
var (
	nobody    = []message.User{}
	operators = []message.User{"operator"}
	traders   = []message.User{"trader"}
	guardians = []message.User{"operator", "trader"}
	readers   = []message.User{"operator", "trader", "reader"}
	everyone  = []message.User{"operator", "trader", "reader", "stranger"}

	allowed = byType(map[string][]message.User{
		"order amend quote take rfq quote_rfq counter offer broker_offer accept_offer reject_offer propose_basket":        traders,
		"reject_match allocate approve release propose answer terminate request_review escalate_review ask_survey_prices": traders,
		"cancel cancel_all cancel_rfq kill_switch set_credit set_counterparties":                                          guardians,
		"depth usage": readers,
		"add_market open_markets change_market halt_market resume_market halt_instrument resume_instrument add_holidays": operators,
		"set_benchmarks set_identifier": operators,
		"add_security set_price set_reference set_fixing set_exchange_rate add_basket admit_basket set_basket admit":       operators,
		"add_participant set_participant set_limits set_message_limit set_misuse_threshold suspend reinstate delete_quote": operators,
		"void_trade answer_clearing set_funds override adjust_cash name_market_price survey decide_review":                 operators,
		"set_user remove_user set_software accept_clock import upgrade_rules end_membership":                               operators,
		"remove_holidays correct_security delist_security retire_market":                                                   operators,
		"begin_epoch tick connect disconnect":                                                                              nobody,
		"unreadable":                                                                                                       everyone,
	})
)

func byType(groups map[string][]message.User) map[string][]message.User {
	users := map[string][]message.User{}
	for types, group := range groups {
		for _, name := range strings.Fields(types) {
			users[name] = group
		}
	}
	return users
}

// exampleOf returns a command of the same type from the scenarios, for firm P.
// So every command needs a scenario, too.
func exampleOf(t *testing.T, like message.Command, examples []message.Command) message.Command {
	at := slices.IndexFunc(examples, func(c message.Command) bool { return c.Type() == like.Type() })
	require.GreaterOrEqual(t, at, 0, "no scenario uses %s: write one in testdata", like.Type())
	if participant := reflect.ValueOf(examples[at]).Elem().FieldByName("Participant"); participant.IsValid() {
		participant.SetString("P")
	}
	return examples[at]
}

func TestEachCommandIsOpenOnlyToItsRolesAndFirm(t *testing.T) {
	examples, steps := scenarioCommands(t), newHarness(t).steps
	for _, like := range message.Commands() {
		if _, stated := allowed[like.Type()]; !stated {
			t.Fatalf("say who may send %s in the table allowed, at the top of this file", like.Type())
		}
		command := exampleOf(t, like, examples)
		for _, name := range everyone {
			h := harnessFor(t, steps)
			send := map[message.User]func(message.Command) []message.Event{
				"operator": h.logIn("operator", message.Operator),
				"trader":   h.logIn("trader", message.Trader, "P"),
				"reader":   h.logIn("reader", message.ReadOnly, "P"),
				"stranger": h.logIn("stranger", message.Trader, "Q"),
			}[name]
			events := send(command)
			require.NotEmpty(t, events, "%s by %s is not answered", like.Type(), name)
			if slices.Contains(allowed[like.Type()], name) {
				for _, rejected := range only[*message.Rejected](events) {
					assert.NotContains(t, []message.Cause{cause.WrongRole, cause.WrongFirm, cause.Undecodable},
						rejected.Cause, "%s by %s: its row in routes.go is missing, or stricter than the table allowed", like.Type(), name)
				}
				continue
			}
			assert.Equal(t, []string{"rejected not_entitled"}, outcome(events), "%s by %s: its right in routes.go is looser than the table allowed", like.Type(), name)
			usage := only[*message.Usage](h.send(&message.GetUsage{Participant: "P", Market: "C"}))
			assert.Zero(t, usage[0].Refused, "%s by %s counts against the firm", like.Type(), name)
		}
	}
}

func TestACommandOnALinkAppliesOnceAndInTurn(t *testing.T) {
	h := newHarness(t)
	h.logIn("trader", message.Trader, "P")
	numbered := func(number message.Number) []string {
		order := repoOrder("P", message.ID(number), "C", message.Bid, message.Store)
		return outcome(h.apply(order.Append(message.Origin{Link: 1, Number: number}.Append(nil))))
	}
	assert.Equal(t, []string{"accepted"}, numbered(1))
	assert.Empty(t, numbered(1), "a repeat")
	assert.Empty(t, numbered(3), "a gap")
	assert.Equal(t, []string{"accepted"}, numbered(2))
	checkSnapshots(t, h.steps, 1)
}

func TestDisconnectingCancelsOnlyThatLinksOrders(t *testing.T) {
	h := newHarness(t)
	first, second := h.logIn("first", message.Trader, "P", "Q"), h.logIn("second", message.Trader, "P")
	accepted := only[*message.Accepted](first(repoOrder("Q", 1, "C", message.Bid, message.Store)))
	assert.EqualValues(t, "first", accepted[0].Trader, "the trader defaults to the user")
	second(repoOrder("P", 2, "C", message.Bid, message.Store))
	first(repoOrder("P", 3, "C", message.Bid, message.Store))
	assert.Equal(t, []*message.Cancelled{
		{Participant: "Q", ID: 1, Order: 1, Quantity: 5_000_000, Reason: message.EndDisconnected},
		{Participant: "P", ID: 3, Order: 3, Quantity: 5_000_000, Reason: message.EndDisconnected},
	}, only[*message.Cancelled](h.send(&message.Disconnect{LinkName: message.LinkName{User: "first", Link: "main"}})))
	checkSnapshots(t, h.steps, 1)
}

func TestARemovedUserCanDoNothing(t *testing.T) {
	h := newHarness(t)
	send := h.logIn("trader", message.Trader, "P")
	h.send(&message.RemoveUser{User: "trader"})
	assert.Equal(t, []string{"rejected not_entitled"}, outcome(send(repoOrder("P", 1, "C", message.Bid, message.Store))))
	_, exists := h.venue.Account("trader")
	assert.False(t, exists)
}

func TestDepthNeedsAFirmInTheMarket(t *testing.T) {
	h := newHarness(t)
	h.send(&message.AddParticipant{Participant: "OUT", Markets: []message.Market{"S"}})
	send := h.logIn("outsider", message.Trader, "OUT")
	assert.Equal(t, []string{"rejected not_entitled"}, outcome(send(&message.GetDepth{Book: message.Book{Market: "C", ISIN: bund, Tenor: "SN"}})))
	assert.Equal(t, []string{"depth"}, outcome(send(&message.GetDepth{Book: message.Book{Market: "S", ISIN: bund}})))
	assert.False(t, h.venue.MaySee("outsider", "C", ""))
	assert.False(t, h.venue.MaySee("outsider", "S", "P"))
	assert.True(t, h.venue.MaySee("outsider", "S", "OUT"))
}

func TestAnOperatorsCancellationIsNotTheFirmsEntry(t *testing.T) {
	h := newHarness(t)
	operator := h.logIn("operator", message.Operator)
	h.send(repoOrder("P", 1, "C", message.Bid, message.Store))
	assert.Equal(t, []string{"cancelled"}, outcome(operator(&message.Cancel{Participant: "P", ID: 1})))
	assert.EqualValues(t, 1, only[*message.Usage](h.send(&message.GetUsage{Participant: "P", Market: "C"}))[0].Entries)
}

func TestAGracePeriodKeepsOrdersOnlyForTheClientThatResumes(t *testing.T) {
	link := message.LinkName{User: "trader", Link: "main"}
	for name, c := range map[string]struct {
		after time.Duration
		then  message.Command
		want  []string
	}{
		"resumes in time": {5*time.Second - 1, &message.Connect{LinkName: link, Resume: true}, []string{"connected"}},
		"resumes late":    {5 * time.Second, &message.Connect{LinkName: link, Resume: true}, []string{"cancelled", "connected"}},
		"another client":  {0, &message.Connect{LinkName: link, Token: 7}, []string{"cancelled", "connected"}},
		"never returns":   {5 * time.Second, &message.Tick{}, []string{"cancelled"}},
	} {
		h := newHarness(t)
		h.logIn("trader", message.Trader, "P")(repoOrder("P", 1, "C", message.Bid, message.Store))
		assert.Equal(t, []string{"disconnected"}, outcome(h.send(&message.Disconnect{LinkName: link, GraceSeconds: 5})))
		h.now = h.now.Add(c.after)
		assert.Equal(t, c.want, outcome(h.send(c.then)), name)
		h.now = h.now.Add(time.Minute)
		assert.Empty(t, h.send(&message.Tick{}), name)
		checkSnapshots(t, h.steps, 1)
	}
}
