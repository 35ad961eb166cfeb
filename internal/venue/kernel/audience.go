package kernel

// FirmID is the venue's number for a participant, from 1.
type FirmID uint16

// Audience says who may see an event, besides the operators, who see all.
type Audience struct {
	First, Second FirmID // zero for none; of a trade, the buyer and the seller
	Flags         Flags
}

// Flags qualify an Audience.
type Flags uint8

const (
	// Public events go to every user.
	Public Flags = 1 << iota
	// Reply events go to the link that sent the command.
	Reply
	// Sided events have fields that only one of the two firms may see.
	Sided
	// Disclosed events let each of the two firms see the other's name.
	Disclosed
	// Tape events go on the market's trade feed, without names.
	Tape
)

// The audiences that name no firm.
var (
	ToOperators = Audience{}
	ToEveryone  = Audience{Flags: Public}
	ToSender    = Audience{Flags: Reply}
)

// ToFirm is the audience of one firm's users.
func ToFirm(id FirmID) Audience { return Audience{First: id} }
