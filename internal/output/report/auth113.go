package report

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/message"
)

// maxMissingNamed keeps a refusal readable at a venue that has no identifiers yet.
const maxMissingNamed = 50

// WriteAuth113 writes the table of an Orders report as one ISO 20022 order book report, from
// the venue with the MIC sender, or by default with the MIC of its markets. It reads the rows
// twice and holds none, and writes nothing if an identifier is missing.
//
// The message needs a book and an instrument for each event. It returns how many refusals it left out for lack of those.
func (r *Report) WriteAuth113(w io.Writer, t *Table, sender message.MIC) (leftOut int, err error) {
	s := orderSurvey{mics: map[string]bool{}, missing: map[string]bool{}}
	if err := r.eachOrderEvent(t, s.include); err != nil {
		return 0, err
	}
	from, err := s.reportingVenue(sender)
	if err != nil {
		return 0, err
	}
	if p := r.scope.Period; p != (Period{}) {
		s.first, s.last = text(p.from), text(p.until-1)
	}
	x := &xmlWriter{Writer: bufio.NewWriterSize(w, writeBytes)}
	x.write(xml.Header, `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:auth.113.001.01"><OrdrBookRpt>`, "\n")
	x.put("RptHdr/RptgNtty/MktIdCd", from)
	x.put("RptHdr/RptgPrd/FrToDt/FrDt", s.first)
	x.put("RptHdr/RptgPrd/FrToDt/ToDt", s.last)
	x.put("RptHdr/NbRcrds", text(s.events))
	x.end("\n<OrdrRpt><New>")
	name := slices.DeleteFunc([]string{from, s.first, s.last, text(r.scope.Market), text(r.scope.Participant)}, func(part string) bool { return part == "" })
	x.put("RptId", fitted(strings.Join(name, "_"), 140))
	number := 0
	err = r.eachOrderEvent(t, func(e orderEvent) error {
		if !e.hasInstrument() {
			return nil
		}
		number++
		x.end("\n<Ordr>")
		e.writeIdentity(x, number)
		e.writeOrder(x)
		x.end("</Ordr>")
		_, err := x.Write(nil) // so that a failed write ends the pass
		return err
	})
	if err != nil {
		return 0, err
	}
	x.end("\n</New></OrdrRpt></OrdrBookRpt></Document>\n")
	return s.leftOut, x.Flush()
}

func (r *Report) eachOrderEvent(t *Table, visit func(orderEvent) error) error {
	return t.each(func(cells []string) error { return visit(orderEvent{r.known, t, cells}) })
}

// orderSurvey is what the header says of the rows, and what they lack.
type orderSurvey struct {
	events, leftOut int
	first, last     string // days in UTC
	mics, missing   map[string]bool
}

func (s *orderSurvey) include(e orderEvent) error {
	if !e.hasInstrument() {
		s.leftOut++
		return nil
	}
	s.events++
	s.last = e.get("time")[:len(time.DateOnly)]
	s.first = cmp.Or(s.first, s.last)
	s.mics[e.get("mic")] = true
	need := func(code, lack, name string) {
		if code == "" && name != "" {
			s.missing[fmt.Sprintf(lack, name)] = true
		}
	}
	need(e.get("mic"), "market %q has no MIC", e.get("market"))
	for _, firm := range []string{e.get("participant"), e.get("non_executing_broker")} {
		need(e.known.lei(firm), "participant %q has no LEI", firm)
	}
	for _, name := range e.instruments() {
		need(e.known.isin(name), "basket %q has no ISIN", name)
	}
	return nil
}

// reportingVenue returns the header's MIC, or why there can be no report.
func (s *orderSurvey) reportingVenue(sender message.MIC) (string, error) {
	missing, mics := slices.Sorted(maps.Keys(s.missing)), slices.Sorted(maps.Keys(s.mics))
	if more := len(missing) - maxMissingNamed; more > 0 {
		missing = append(missing[:maxMissingNamed], fmt.Sprintf("and %d more", more))
	}
	switch {
	case len(missing) != 0:
		return "", fmt.Errorf("auth.113 needs identifiers that the venue lacks. Give them with set_identifier or tenor import --identifiers:\n  %s", strings.Join(missing, "\n  "))
	case s.events == 0:
		return "", errors.New("there are no order events to report, and auth.113 needs at least one")
	case sender == "" && len(mics) > 1:
		return "", fmt.Errorf("the markets have the MICs %s, and auth.113 comes from one: give the venue's operating MIC with --reporting-mic, or choose a --market", strings.Join(mics, ", "))
	}
	return cmp.Or(text(sender), mics[0]), nil
}
