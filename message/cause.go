package message

// Cause is the exact rule that a command broke. Causes are stored, so the list
// only ever grows at its end.
type Cause uint16

const (
	CauseUnknownParticipant Cause = iota + 1
	CauseUnknownMarket
	CauseUnknownSecurity
	CauseUnknownBasket
	CauseNotListed
	CauseUnknownOrder
	CauseUnknownTrade
	CauseWrongRole
	CauseWrongFirm
	CauseNotInMarket
	CauseNotSeller
	CauseSuspended
	CauseKilled
	CauseClosed
	CauseHalted
	CauseRepoOnly
	CauseRateNeeded
	CauseContractNotOffered
	CauseShowNeedsResting
	CauseAllOrNothingNeedsStore
	CauseNoUnwind
	CauseNoAllocation
	CauseDuplicateID
	CauseDuplicateName
	CauseBelowMinimum
	CauseOffLot
	CauseAboveQuantity
	CauseAboveMaxSize
	CauseAboveMaxValue
	CauseCashTooLarge
	CauseOffTick
	CausePriceNotPositive
	CauseDatesMissing
	CauseUnknownTenor
	CauseStartsInPast
	CauseEndNotAfterStart
	CauseNotBusinessDay
	CauseBeyondCalendar
	CauseBeforeIssue
	CauseNotBeforeMaturity
	CauseHolidayNotFuture
	CauseNoPrice
	CauseCrossed
	CauseUnwindOver
	CauseAlreadyAllocated
	CauseNotInBasket
	CauseAllocatedTwice
	CauseAllocatedNothing
	CauseCollateralMatures
	CauseCollateralNotIssued
	CauseCollateralCurrency
	CauseAllocationTotal
	CauseTooManySecurities
	CauseBelowCollar
	CauseAboveCollar
	CauseTooMany
	CauseBadISIN
	CauseUnknownCurrency
	CauseWrongCurrency
	CauseUnknownCalendar
	CauseMustBePositive
	CauseBadHours
	CauseBadBands
	CauseBadCoupon
	CauseBadFrequency
	CauseBadLife
	CauseBadFirstCoupon
	CauseBadExDividend
	CauseOwnCounterparty
	CauseUnknownUser
	CauseSecretNeeded
	CauseLastOperator
	CauseLinkTaken
	CauseUnreadable
	CauseUndecodable
	CauseMissingTerm
	CauseEmptyBasket
	CauseOutOfRange
	CauseBadDayCount
	CauseDirtyNotPositive
)
