package report

import (
	"bytes"
	"encoding/xml"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

const leiOfA, leiOfB, basketISIN = "5493001KJTIIGC8Y1R12", "529900T8BM49AURSDO55", "DE000A0AE077"

func (s *script) identify(kind, name, code, value string) *script {
	return s.add(`{"type":"set_identifier",%q:%q,%q:%q}`, kind, name, code, value)
}

func auth113Of(t *testing.T, r *Report, events journal, sender message.MIC) (document string, leftOut int, err error) {
	table, err := build(t, r, events)
	require.NoError(t, err)
	var out strings.Builder
	leftOut, err = r.WriteAuth113(&out, table, sender)
	return out.String(), leftOut, err
}

// ordersIn reads each Ordr as its values by their paths, with any attribute before the value.
func ordersIn(t *testing.T, document string) (orders []row) {
	type element struct {
		XMLName  xml.Name
		Currency string    `xml:"Ccy,attr"`
		Text     string    `xml:",chardata"`
		Inner    []element `xml:",any"`
	}
	var read struct {
		Count  int       `xml:"OrdrBookRpt>RptHdr>NbRcrds"`
		Orders []element `xml:"OrdrBookRpt>OrdrRpt>New>Ordr"`
	}
	require.NoError(t, xml.Unmarshal([]byte(document), &read))
	require.Len(t, read.Orders, read.Count)
	var collect func(values row, path string, e element)
	collect = func(values row, path string, e element) {
		if path += e.XMLName.Local; len(e.Inner) == 0 {
			values[path] += e.Currency + e.Text
		}
		for _, inner := range e.Inner {
			collect(values, path+"/", inner)
		}
	}
	for _, order := range read.Orders {
		values := row{}
		for _, part := range order.Inner {
			for _, e := range part.Inner {
				collect(values, "", e)
			}
		}
		orders = append(orders, values)
	}
	return orders
}

var longLabel = strings.Repeat("é", 10) + strings.Repeat("x", 40)

// awkwardDay has users' text, and refusals of all sorts. Its identifiers come after its orders.
func awkwardDay(t *testing.T) journal {
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00")
	s.order("A", 7, "bid", "store", 30, week("-0.25")+`,"show":10000000,"trader":"<b>&\"]]>","algorithm":"mm\uffff"`)
	s.at("2027-03-01T09:01").order("B", 1, "offer", "fak", 4, week("-0.25")+`,"trader":"`+longLabel+`1"`)
	s.order("B", 2, "offer", "fak", 4, week("12345.1234567891")+`,"trader":"`+longLabel+`2"`)
	s.add(`{"type":"amend","participant":"A","id":7,"quantity":1}`).add(`{"type":"cancel","participant":"A","id":99}`)
	for _, book := range []string{`"market":"M","isin":"<junk>"`, `"market":"M","basket":"none"`, `"market":"Z","isin":"DE0001135275"`} {
		s.add(`{"type":"order","participant":"C","id":1,%s,"side":"bid","kind":"fas","quantity":1,%s}`, book, week("2"))
	}
	return s.identify("participant", "A", "lei", leiOfA).identify("participant", "B", "lei", leiOfB).identify("market", "M", "mic", "TNRM").run(t)
}

func TestAuth113HasAnOrdersFields(t *testing.T) {
	events := awkwardDay(t)
	document, leftOut, err := auth113Of(t, Orders(Scope{}), events, "")
	require.NoError(t, err)
	assert.Equal(t, 4, leftOut, "the refusals without an instrument")
	assert.Contains(t, document, "<RptgNtty><MktIdCd>TNRM</MktIdCd></RptgNtty><RptgPrd><FrToDt><FrDt>2027-03-01</FrDt><ToDt>2027-03-01</ToDt>")
	orders, listed := ordersIn(t, document), rowsOf(t, Orders(Scope{}), events, "order_book")
	require.Len(t, orders, 6)
	assert.Equal(t, row{
		"OrdrBookId": listed[0], "SeqNb": "3", "Prty/TmStmp": "2027-03-01T09:00:00.000000000Z", "TmStmp": "2027-03-01T09:01:00.000000000Z",
		"TradVn": "TNRM", "FinInstrm/Id": "DE0001135275", "OrdrId": "1", "DtOfRct": "2027-03-01", "VldtyPrd/VldtyPrdCd": "DAVY", "EvtTp/Cd": "PARF",
		"SubmitgNtty": leiOfA, "InvstmtDcsnPrsn/Prsn/Id": `<b>&"]]>`, "ExctgPrsn/Algo": "mm\ufffd",
		"OrdrClssfctn/OrdrTp": "store", "OrdrClssfctn/OrdrTpClssfctn": "LMTO", "OrdrPrics/LmtPric/Yld": "-0.25", "InstrData/BuySellInd": "BUYI",
		"InstrData/InitlQty/NmnlVal": "EUR30000000", "InstrData/RmngQty/NmnlVal": "EUR26000000", "InstrData/DispdQty/NmnlVal": "EUR6000000",
		"InstrData/PssvOnlyInd": "true", "InstrData/SlfExctnPrvntn": "true",
		"TxData/TxPric/Pric/Yld": "-0.25", "TxData/TraddQty/NmnlVal": "EUR4000000", "TxData/PssvOrAggrssvInd": "PASV", "TxData/TxId": "1",
	}, orders[2])
	taker, offTick, amendment := orders[3], orders[4], orders[5]
	assert.Equal(t, "12345.123457", offTick["OrdrPrics/LmtPric/Yld"])
	assert.Len(t, []rune(taker["ExctgPrsn/Prsn/Id"]), 35)
	assert.NotEqual(t, taker["ExctgPrsn/Prsn/Id"], offTick["ExctgPrsn/Prsn/Id"])
	assert.Equal(t, []string{"REMO", "1", listed[0]}, []string{amendment["EvtTp/Cd"], amendment["OrdrId"], amendment["OrdrBookId"]})
}

func TestAuth113NamesWhatIsMissingAndWritesNothing(t *testing.T) {
	s := eurex("")
	for _, book := range []string{`"market":"GCP-EUR","basket":"GCP-ECB"`, `"market":"GCP-USD","basket":"GCP-ECB"`} {
		s.add(`{"type":"quote","participant":"A","id":%d,%s,"tenor":"SPOT1W","side":"bid","rate":"2","quantity":100000000}`, s.Len(), book)
	}
	refusal := func(scope Scope) string {
		document, _, err := auth113Of(t, Orders(scope), s.play(t), "")
		require.Error(t, err)
		assert.Empty(t, document)
		return err.Error()
	}
	_, named, _ := strings.Cut(refusal(Scope{Market: "GCP-EUR"}), "\n")
	assert.Equal(t, "  basket \"GCP-ECB\" has no ISIN\n  market \"GCP-EUR\" has no MIC\n  participant \"A\" has no LEI", named)
	s.identify("participant", "A", "lei", leiOfA).identify("basket", "GCP-ECB", "isin", basketISIN)
	s.identify("market", "GCP-EUR", "mic", "TNRE").identify("market", "GCP-USD", "mic", "TNRU")
	assert.Contains(t, refusal(Scope{}), "TNRE, TNRU")
	assert.Contains(t, refusal(Scope{Participant: "B"}), "no order events")

	document, _, err := auth113Of(t, Orders(Scope{}), s.play(t), "TNRO")
	require.NoError(t, err)
	assert.Contains(t, document, "<MktIdCd>TNRO<")
	dollars := ordersIn(t, document)[1]
	assert.Equal(t, []string{"TNRU", basketISIN, "USD100000000"}, []string{dollars["TradVn"], dollars["FinInstrm/Id"], dollars["InstrData/InitlQty/MntryVal"]})
}

// variedJournals have every kind of order event between them.
func variedJournals(t *testing.T) []journal {
	all := []journal{randomWeeks(t, 1)}
	for name := range strings.FieldsSeq("eurex-brokers eurex-linked-quotes brokertec-bond-spreads brokertec-repo-spreads order-fields") {
		all = append(all, load(t, "../../venue/testdata/"+name+".jsonl").run(t))
	}
	return all
}

// identifiedAuth113 gives everything an identifier, and returns the XML and the event of each row.
func identifiedAuth113(t *testing.T, j journal) (document string, leftOut int, events []string) {
	r := Orders(Scope{})
	j.tell(t, r)
	for code, byName := range map[string]map[string]string{leiOfA: r.known.leis, "TNRM": r.known.mics, basketISIN: r.known.basketISINs} {
		for name := range byName {
			byName[name] = code
		}
	}
	table, err := r.Table()
	require.NoError(t, err)
	var out strings.Builder
	leftOut, err = r.WriteAuth113(&out, table, "")
	require.NoError(t, err)
	for _, each := range rowsIn(t, table) {
		events = append(events, each["event"])
	}
	return out.String(), leftOut, events
}

func TestAuth113HasEveryKindOfEvent(t *testing.T) {
	seen := map[string]bool{}
	for _, j := range variedJournals(t) {
		document, leftOut, events := identifiedAuth113(t, j)
		unwritten := map[string]int{}
		for _, event := range events {
			unwritten[event]++
		}
		for _, order := range ordersIn(t, document) {
			seen[order["EvtTp/Cd"]] = true
			unwritten[order["EvtTp/Cd"]]--
			for path := range order {
				seen[path] = true
			}
		}
		unwritten["REMO"] -= leftOut
		for event, count := range unwritten {
			assert.Zero(t, count, event)
		}
	}
	for want := range strings.FieldsSeq(`NEWO CHME REME REMA PARF FILL CAME EXPI CAMO REMO FinInstrm/StrtgyInstrms NonExctgBrkr VldtyDtTm
		OrdrPrics/LmtPric/Pctg InstrData/OrdrSts InstrData/MinAccptblQty/NmnlVal InstrData/MinExctbl/Sz/NmnlVal TxData/StrtgyLkdOrdrId`) {
		assert.True(t, seen[want], want)
	}
}

func TestAuth113FitsItsSchema(t *testing.T) {
	schema := os.Getenv("TENOR_AUTH113_SCHEMA")
	if _, err := exec.LookPath("xmllint"); err != nil || schema == "" {
		t.Skip("it needs xmllint, and the path of auth.113.001.01.xsd in TENOR_AUTH113_SCHEMA")
	}
	validate := func(document string) {
		lint := exec.CommandContext(t.Context(), "xmllint", "--noout", "--nonet", "--schema", schema, "-")
		lint.Stdin = bytes.NewBufferString(document)
		said, err := lint.CombinedOutput()
		assert.NoError(t, err, "%.2000s", said)
	}
	document, _, err := auth113Of(t, Orders(onDay(t, "2027-03-01", "")), awkwardDay(t), "")
	require.NoError(t, err)
	validate(document)
	for _, j := range variedJournals(t) {
		document, _, _ = identifiedAuth113(t, j)
		validate(document)
	}
}

func TestARefusedAnswerHasTheBookOnlyOfWhatItsFirmWasSent(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "bilateral").at("2027-03-01T09:00")
	s.add(`{"type":"rfq","participant":"A","to":["B"],"market":"M","isin":"DE0001135275","tenor":"SN","side":"offer","quantity":5000000}`)
	const quote, counter = `{"type":"quote_rfq","participant":%q,"rfq":1,"id":1,"rate":%q}`, `{"type":"counter","participant":%q,"order":1,"id":1,"rate":%q}`
	const offTick = "2.0000001"
	s.add(quote, "B", offTick).add(quote, "C", "2").add(quote, "B", "2").add(counter, "A", offTick).add(counter, "C", "2")
	assert.Equal(t, []string{"REMO B M BUYI", "REMO C - -", "NEWO B M BUYI", "REMO A M SELL", "REMO C - -"},
		rowsOf(t, Orders(Scope{}), s.run(t), "event participant market side"))
}

func TestOrderRecordsAndSFTRHaveIdentifiersThatCameLater(t *testing.T) {
	s := eurex("").add(`{"type":"quote","participant":"A","id":1,"market":"GCP-EUR","basket":"GCP-ECB","tenor":"TN","side":"bid","rate":"2","quantity":100000000}`)
	s.add(`{"type":"take","participant":"B","order":1,"rate":"2","quantity":40000000}`)
	s.identify("participant", "A", "lei", leiOfA).identify("participant", "B", "lei", leiOfB).add(`{"type":"set_participant","participant":"A"}`)
	events := s.identify("market", "GCP-EUR", "mic", "TNRE").identify("basket", "GCP-ECB", "isin", basketISIN).play(t)
	assert.Equal(t, leiOfA+" TNRE "+basketISIN, rowsOf(t, Orders(Scope{}), events, "lei mic basket_isin")[0])
	const cells = "reporting_counterparty_lei other_counterparty_lei clearing_member_lei mic collateral_basket"
	assert.Equal(t, leiOfA+" "+leiOfB+" "+leiOfA+" TNRE "+basketISIN, rowsOf(t, SFTR(Scope{}), events, cells)[0])
	assert.Equal(t, leiOfB+" -", rowsOf(t, SFTR(Scope{Participant: "B"}), events, "reporting_counterparty_lei other_counterparty_lei")[0], "the market hides names")
}
