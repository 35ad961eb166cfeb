package message

import "github.com/tenor/tenor/unit"

// AllocationOverdue alerts both parties and the operator to a missed deadline.
// The seller must still allocate.
//
//wire:event 110 allocation_overdue
type AllocationOverdue struct {
	Trade  TradeNumber `json:"trade"`
	Market Market      `json:"market"`
}

// MisuseAlert tells a firm and the operator that its refused orders have passed
// the threshold today.
//
//wire:event 111 misuse_alert
type MisuseAlert struct {
	Participant Participant `json:"participant"`
	Refused     Count       `json:"refused"`
	Threshold   Count       `json:"threshold"`
}

// SegmentRatios are a firm's order-to-trade ratios over a segment for a day.
type SegmentRatios struct {
	Participant      Participant `json:"participant"`
	Segment          Segment     `json:"segment"`
	Date             unit.Date   `json:"date"`
	CountRatio       Ratio       `json:"count_ratio"`
	VolumeRatio      Ratio       `json:"volume_ratio"`
	CountRatioLimit  uint32      `json:"count_ratio_limit"`
	VolumeRatioLimit uint32      `json:"volume_ratio_limit"`
}

// RatioWarning tells a firm, once a day, that a ratio has reached four fifths of its limit.
//
//wire:event 112 ratio_warning
type RatioWarning struct{ SegmentRatios }

// RatioBreach records that a ratio was at or above its limit at the close.
//
//wire:event 113 ratio_breach
type RatioBreach struct{ SegmentRatios }

// ExcessiveUsage records that a firm's entries, changes and deletions in a
// segment were over the limit at the close.
//
//wire:event 114 excessive_usage
type ExcessiveUsage struct {
	Participant Participant `json:"participant"`
	Segment     Segment     `json:"segment"`
	Date        unit.Date   `json:"date"`
	Messages    Count       `json:"messages"`
	Limit       uint32      `json:"limit"`
}

// HolidayClash alerts both parties and the operator that a trade starts, ends or
// settles on a day that has since become a holiday. Its dates stay as agreed.
//
//wire:event 115 holiday_clash
type HolidayClash struct {
	Trade  TradeNumber `json:"trade"`
	Market Market      `json:"market"`
}
