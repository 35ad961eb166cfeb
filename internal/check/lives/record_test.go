package lives

import "time"

// record has the fields that the model reads, of any command or event.
type record struct {
	Type, Reason, Message                      string
	Time                                       time.Time
	Participant, Counterparty, Buyer, Seller   string
	Calendar, Currency, Phase, Via, Spread, By string
	Trade, Package, Reverses, Proposal         int
	Order, RFQ                                 int
	Quantity, Nominal, Limit                   int64
	Date, Effective                            day
	Dates                                      []day
	From, To                                   any
	Securities                                 []holding
	Cancel, Error                              bool
	Rate, Price, Cash, Payment                 number
	Interest, Replaces                         number
	book
	limits

	SettlementDate   day      `json:"settlement_date"`
	CleanPrice       number   `json:"clean_price"`
	SpreadLevel      number   `json:"spread_level"`
	StartCash        number   `json:"start_cash"`
	EndCash          number   `json:"end_cash"`
	EndInterest      number   `json:"end_interest"`
	InterestPayments []record `json:"interest_payments"`
	LaterRates       []record `json:"later_rates"`
	LaterCollateral  []record `json:"later_collateral"`
}

type book struct {
	Market, ISIN, Basket, Contract string
	Start, End                     day
	OpenEnded                      bool `json:"open_ended"`
	Haircut                        string
	RateIndex                      string `json:"rate_index"`
}

type holding struct {
	ISIN    string
	Nominal int64
	Cash    number
}

type limits struct {
	MaxSize       int64  `json:"max_size"`
	MaxValue      number `json:"max_value"`
	MaxDailyValue number `json:"max_daily_value"`
	MinRate       number `json:"min_rate"`
	MaxRate       number `json:"max_rate"`
	RateCollar    number `json:"rate_collar"`
	PriceCollar   number `json:"price_collar"`
}
