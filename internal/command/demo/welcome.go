package demo

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// welcome tells a visitor what to do next. Its commands work from any directory.
type welcome struct {
	program, address, url string
	fixAddress, fixDir    string
	secrets               map[message.User]string
}

// firstOrder lends cash at a rate so low that any firm's offer meets it.
const firstOrder = `{"type":"order","participant":"` + string(visitorFirm) + `","id":1,"market":"DE-LCH","isin":"DE0001135275",` +
	`"tenor":"SN","side":"bid","kind":"fak","rate":"1.5","quantity":5000000}`

const welcomeText = `Tenor's demo venue is listening on {address}. Ctrl-C stops it.
Its markets are DE-LCH (cleared repo), DE-BILATERAL (bilateral repo) and DE-BONDS.

1. Open the console in a browser:

  as a trader      {url}/#token={trader token}
  as the operator  {url}/#token={operator token}

2. In another terminal, make a trade for the firm {firm}, and watch the market:

  export TENOR_ADDRESS={address} TENOR_USER={trader} TENOR_SECRET={trader secret}
  echo '{order}' | {tenor} send -
  {tenor} watch --market DE-LCH

3. Be the operator:

  export TENOR_ADDRESS={address} TENOR_URL={url} TENOR_USER={operator} TENOR_SECRET={operator secret}
  {tenor} status

4. Log on with FIX 4.4 at {fix address} (see docs/fix.md):

  SenderCompID={firm} TargetCompID={comp id} Username={trader} Password={trader secret}
  DataDictionary={dictionary}

Trades, as the operator sees them:
`

func (w welcome) String() string {
	return strings.NewReplacer(
		"{tenor}", shellWord(w.program), "{address}", w.address, "{url}", w.url, "{firm}", string(visitorFirm), "{order}", firstOrder,
		"{trader}", string(trader), "{trader secret}", w.secrets[trader], "{trader token}", web.Token(trader, w.secrets[trader]),
		"{operator}", string(operator), "{operator secret}", w.secrets[operator], "{operator token}", web.Token(operator, w.secrets[operator]),
		"{fix address}", w.fixAddress, "{comp id}", fix.CompID, "{dictionary}", filepath.Join(w.fixDir, fix.DictionaryFile),
	).Replace(welcomeText)
}

var plainWord = regexp.MustCompile(`^[\w./-]+$`)

// shellWord names a program for a shell in another directory.
func shellWord(program string) string {
	if absolute, err := filepath.Abs(program); err == nil && strings.ContainsRune(program, filepath.Separator) {
		program = absolute
	}
	if plainWord.MatchString(program) {
		return program
	}
	return "'" + strings.ReplaceAll(program, "'", `'\''`) + "'"
}
