package fix

import (
	"bufio"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// start runs a program, and returns its input and its lines of output.
func (r *rig) start(program *exec.Cmd) (io.Writer, *bufio.Scanner) {
	in, err := program.StdinPipe()
	require.NoError(r, err)
	out, err := program.StdoutPipe()
	require.NoError(r, err)
	program.Stderr = os.Stderr
	require.NoError(r, program.Start())
	watchdog := time.AfterFunc(2*patience, func() { _ = program.Process.Kill() })
	r.Cleanup(func() {
		watchdog.Stop()
		_ = program.Process.Kill()
		_ = program.Wait()
	})
	return in, bufio.NewScanner(out)
}

func (r *rig) startGatewayProcess(dir string) (kill func()) {
	program := exec.Command(os.Args[0])
	program.Env = append(os.Environ(), "FIX_TEST_DIR="+dir, "FIX_TEST_VENUE="+r.venue)
	_, lines := r.start(program)
	require.True(r, lines.Scan())
	r.address = lines.Text()
	return func() {
		require.NoError(r, program.Process.Kill())
		_ = program.Wait()
	}
}

// The gateway is killed, and the venue restarted, in the middle of bursts of orders.
func TestNoFillIsLostOrDoubled(t *testing.T) {
	const rounds, burst = 4, 30
	r, dir := newVenue(t), t.TempDir()
	r.beta("LCH", "offer", "2", rounds*burst)
	kill := r.startGatewayProcess(dir)
	p := r.peer("alpha", "ALPHA").logOn()
	outcomes, reported := map[string]string{}, []string{}
	readUntil := func(count int) {
		for len(outcomes) < count {
			text := p.next()
			if kind, name := valueOf(text, "150"), valueOf(text, "11"); kind == "F" || kind == "8" {
				require.NotContains(t, outcomes, name)
				if outcomes[name] = kind; kind == "F" {
					reported = append(reported, valueOf(text, "880"))
				} else {
					require.Regexp(t, "did not reach the venue|not carried out now", text)
				}
			}
		}
	}
	for round := range rounds {
		for n := range burst {
			p.send("35=D|11=%d.%d|55=%s|54=1|38=1000000|40=2|44=2", round, n, cleared)
		}
		readUntil(round*burst + 1 + 3*round)
		if round == 1 {
			r.stopVenue()
			r.restartVenue()
		} else {
			kill()
			kill = r.startGatewayProcess(dir)
			p.logOn()
		}
		readUntil((round + 1) * burst)
	}
	var made []string
	for _, event := range r.events() {
		if match, ok := event.(*message.Match); ok {
			made = append(made, decimal(match.Trade))
		}
	}
	require.Equal(t, made, reported)
	require.Greater(t, len(made), burst)
	p.send("35=F|11=late|41=0.0")
	for valueOf(p.next(), "35") != "9" {
		continue
	}
	require.Contains(t, p.received[len(p.received)-1], "|39=2|", "the first order is still known by its name")
}

func TestAPowerCutLosesNothingThatThePeerHasSeen(t *testing.T) {
	r, disk, dir := newVenue(t), vfs.NewCrashableMem(), t.TempDir()
	r.startGateway(Config{Dir: dir, fs: disk})
	p := r.peer("alpha", "ALPHA").logOn()
	p.buy("a")
	p.expect("150=0")
	r.beta("LCH", "offer", "2", 1)
	p.expect("150=F")
	p.expect("35=AE")
	p.send("35=1|112=a heartbeat's number must not be used again either")
	p.receive()
	p.expected++
	synced := disk.CrashClone(vfs.CrashCloneCfg{})
	p.hangUp()
	r.startGateway(Config{Dir: dir, fs: synced})
	p.logOn().quiet()
	p.send("35=2|7=3|16=3")
	again, err := p.read()
	require.NoError(t, err)
	require.Regexp(t, `\|43=Y\|.*\|150=F\|`, again)
}

func TestAfterTheVenuesHistoryIsArchived(t *testing.T) {
	t.Parallel()
	r, disk := newVenueOn(t, vfs.Default, t.TempDir()), vfs.NewMem()
	config := Config{Dir: t.TempDir(), fs: disk}
	r.startGateway(config)
	p, dormant := r.peer("alpha", "ALPHA").logOn(), r.peer("gamma", "GAMMA").logOn()
	dormant.quiet()
	dormant.hangUp()
	r.beta("LCH", "offer", "2", 1)
	p.buy("a")
	last, _, _ := strings.Cut(valueOf(p.expect("150=0"), "17"), ".")
	p.expect("150=F")
	p.expect("35=AE")
	p.send("35=D|11=rests|55=%s|54=1|38=1000000|40=2|44=1.5", cleared)
	p.expect("150=0")
	p.logOut()
	r.stopGateway()
	r.events()
	r.stopVenue()
	until, err := parseNumber(last)
	require.NoError(t, err)
	_, _, err = backup.Archive(t.Context(), backup.Archiving{Data: r.dir, To: t.TempDir(), Until: replay.Range{Until: sequencer.Seq(until)}, Remove: true})
	require.NoError(t, err)
	r.openNode()
	r.listen()
	r.startGateway(config)

	r.do(`{"type":"admit","market":"OTC","baskets":["DE"]}`)
	p.logOn()
	p.buy("b")
	p.expect("11=b 150=0")
	p.send("35=x|320=after|559=4")
	p.expect("35=y 560=0 146=6 55=OTC/GC:DE 55=LCH/" + isin)

	// It is never shown a history with a hole in it.
	dormant = r.peer("gamma", "GAMMA").logOn("|141=Y")
	require.Contains(t, dormant.expect("35=5"), "archived")

	// A gateway with an empty directory needs no history.
	p.logOut()
	r.startGateway(Config{})
	p.reset().send("35=x|320=new|559=4")
	p.expect("35=y 560=0 146=6")
	p.send("35=F|11=c|41=rests")
	p.expect("150=4 41=rests")
}

func TestRepeatedAndStaleRequests(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.buy("a")
	p.expect("150=0")
	p.buy("a")
	p.expect("11=a 150=8 103=6 39=0 37=1 151=1000000")
	p.header = "97=Y|"
	p.buy("a")
	p.expect("11=a 150=I 39=0 37=1")
	p.buy("unknown")
	require.Contains(t, p.expect("150=8 39=8"), "PossResend")

	// These two are lost on the way, and resent an hour after they were meant.
	p.header, p.sentAgo = "", time.Hour
	p.sent = append(p.sent, "35=D|11=stale|55="+cleared+"|54=1|38=1000000|40=2|44=2", "35=F|11=cancel|41=a")
	p.send("35=0")
	p.expect("11=stale 150=8 1328=too_late")
	p.expect("11=cancel 150=4")
}

func TestMarketDataAndHeartbeatsAreNotKept(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn()
	p.buy("a")
	p.expect("150=0")
	p.send("35=V|262=md|263=0|146=1|55=LCH")
	p.expect("35=W 34=3")
	p.send("35=2|7=1|16=0")
	for _, want := range []string{`35=4\|34=1\|.*\|36=2\|`, `35=8\|34=2\|43=Y`, `35=4\|34=3\|.*\|36=4\|`} {
		text, err := p.read()
		require.NoError(t, err)
		require.Regexp(t, want, text)
	}
	require.Equal(t, 1, p.count(tableSent))
}

func TestTradesThatEndedLongAgoAreForgotten(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.beta("LCH", "offer", "2", 2)
	for _, name := range []string{"void", "kept"} {
		p.buy(name)
		p.expect("150=0")
		p.expect("150=F")
		p.expect("35=AE")
	}
	r.do(`{"type":"void_trade","trade":1}`)
	p.expect("150=H")
	p.expect("35=AE")
	p.hangUp()
	// One ended today, 12 January, and the other ends on the 21st, 30 days before this.
	p.sweep(0, "20270220")
	p.send("35=AD|568=all|569=0")
	p.expect("35=AQ 748=1")
	p.expect("35=AE 880=2")
}

func TestARequestThatMissedTheVenueIsRefused(t *testing.T) {
	r, dir := newVenue(t), t.TempDir()
	kill := r.startGatewayProcess(dir)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.stopVenue()
	p.expect("35=h 340=1")
	p.buy("stale")
	p.expect("150=A 39=A")
	kill()
	r.restartVenue()
	r.startGatewayProcess(dir)
	p.logOn().expect("11=stale 150=8")
	p.buy("fresh")
	p.expect("11=fresh 150=0 37=1")
}

func TestANewConnectionTakesOver(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn("|20001=Y")
	p.send("35=D|11=a|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("150=0")
	older := *p
	p.logOn().until("11=a 150=4 58=disconnected")
	p.quiet()
	_, err := io.ReadAll(older.conn)
	require.NoError(t, err, "the older connection is closed")
}

func TestAResetKeepsWhatWasNeverSent(t *testing.T) {
	r := newRig(t)
	p := r.peer("alpha", "ALPHA").logOn()
	p.send("35=D|11=done|55=%s|54=1|38=20000000|40=2|44=2|59=3", cleared)
	p.send("35=D|11=live|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	for text := ""; valueOf(text, "11") != "live" || valueOf(text, "150") != "0"; {
		text = p.next()
	}
	p.logOut()
	r.beta("LCH", "offer", "2", 10)

	forgetful := r.peer("alpha", "ALPHA").logOn()
	text, err := forgetful.read()
	require.NoError(t, err)
	require.Contains(t, text, "too low")
	p = r.peer("alpha", "ALPHA").logOn("|141=Y")
	p.expect("11=live 150=F 34=2 !43")
	p.expect("35=AE")
	p.send("35=D|11=live|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("11=live 150=8 103=6 39=1 151=10000000")
	p.send("35=D|11=done|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("11=done 150=0")
}

func TestQuickFIXClientRecoversAMissedFill(t *testing.T) {
	if exec.Command("g++", "-std=c++14", "-x", "c++", "-M", "-include", "quickfix/Exceptions.h", os.DevNull).Run() != nil {
		t.Skip("C++ QuickFIX is not installed: apt-get install libquickfix-dev g++")
	}
	r, dir := newRig(t), t.TempDir()
	program := filepath.Join(dir, "client")
	output, err := exec.Command("g++", "-std=c++14", "-w", "-o", program, "testdata/client.cpp", "-lquickfix", "-lpthread").CombinedOutput()
	require.NoError(t, err, string(output))
	_, port, _ := net.SplitHostPort(r.address)
	in, lines := r.start(exec.Command(program, port, DictionaryFile, password))
	tell := func(line string) {
		_, err := io.WriteString(in, line+"\n")
		require.NoError(t, err)
	}
	expect := func(pieces string) {
		t.Helper()
		require.True(t, lines.Scan())
		for piece := range strings.SplitSeq(pieces, " ") {
			require.Contains(t, lines.Text(), piece)
		}
	}
	expect("logon")
	tell("35=D|11=cpp|55=" + bilateral + "|54=1|38=30000000|40=2|44=2")
	expect("|35=8| |150=0|")
	r.beta("OTC", "offer", "2", 10)
	expect("|150=F| |14=10000000| |788=2| |916=20270114| |917=20270121| |920=3500.00| |921=9000000.00| |922=9003500.00| |448=BETA|")
	expect("|35=AE|")
	tell("35=x|320=list|559=4")
	expect("|35=y| |146=5|")

	dropped := r.peer("alpha", "ALPHA").session()
	tell("drop")
	expect("logout")
	<-dropped.released
	r.beta("OTC", "offer", "2", 20)
	tell("return")
	expect("logon")
	expect("|150=F| |39=2| |32=20000000| |14=30000000| |922=18007000.00|")
	expect("|35=AE| |880=2|")
	tell("35=H|11=cpp|54=1")
	expect("|150=I| |39=2|")
}
