// Package lives tests the venue against a plain model of a trade's life.
//
// Its test makes random trades and changes them at random. The model keeps the rate, the
// collateral and the cash of every day, in rationals, and shares no arithmetic with the
// venue. It sees only the JSON of commands and events. It learns from them which commands
// were accepted, predicts their cash, and requires that they kept within the limits.
package lives
