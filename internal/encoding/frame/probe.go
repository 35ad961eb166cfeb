package frame

// ProbeLink is the link of a login that only asks a node whether it leads, and what has become
// of the login with its token. The first release denies it, before it looks at a secret.
const ProbeLink = "tenor-http-probe"

// A probe is answered with CodeNotLeader, or one of these.
const (
	ProbeWaiting  = CodeBusy     // that login has yet to be answered
	ProbeWelcomed = CodeReplaced // it has a connection here
	ProbeUnknown  = CodeGoodbye  // the node leads, and has no such login
)
