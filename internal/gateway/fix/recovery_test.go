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

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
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
					require.Contains(t, text, "did not reach the venue")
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
			r.openNode()
			r.listen()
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

func TestARequestThatMissedTheVenueIsRefused(t *testing.T) {
	r, dir := newVenue(t), t.TempDir()
	kill := r.startGatewayProcess(dir)
	p := r.peer("alpha", "ALPHA").logOn()
	p.quiet()
	r.stopVenue()
	p.send("35=D|11=stale|55=%s|54=1|38=1000000|40=2|44=2", cleared)
	p.send("35=H|11=stale|54=1")
	p.expect("150=I 39=A")
	kill()
	r.openNode()
	r.listen()
	r.startGatewayProcess(dir)
	p.logOn().expect("11=stale 150=8")
	p.send("35=D|11=fresh|55=%s|54=1|38=1000000|40=2|44=2", cleared)
	p.expect("11=fresh 150=0 37=1")
}

func TestANewConnectionTakesOver(t *testing.T) {
	p := newRig(t).peer("alpha", "ALPHA").logOn("|20001=Y")
	p.send("35=D|11=a|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("150=0")
	older := *p
	p.logOn().expect("11=a 150=4 58=disconnected 43=Y")
	p.quiet()
	_, err := io.ReadAll(older.reader)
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
	p.send("35=5")
	_, err := io.ReadAll(p.reader)
	require.NoError(t, err)
	r.beta("LCH", "offer", "2", 10)

	forgetful := r.peer("alpha", "ALPHA").logOn()
	text, err := forgetful.read()
	require.NoError(t, err)
	require.Contains(t, text, "too low")
	p = r.peer("alpha", "ALPHA").logOn("|141=Y")
	p.expect("11=live 150=F 34=2 !43")
	p.expect("35=AE")
	p.send("35=D|11=live|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("11=live 150=8 103=6")
	p.send("35=D|11=done|55=%s|54=1|38=20000000|40=2|44=2", cleared)
	p.expect("11=done 150=0")
}

func TestAPeerThatStopsReadingIsDropped(t *testing.T) {
	r := newVenue(t)
	r.startGateway(Config{writePatience: time.Second})
	deaf, other := r.peer("alpha", "ALPHA").logOn(), r.peer("beta", "BETA").logOn()
	deaf.quiet()
	require.NoError(t, deaf.conn.(*net.TCPConn).SetReadBuffer(4096))
	for range 700 { // about 10 MB of answers, which is more than the sockets hold
		deaf.send("35=1|112=%s", strings.Repeat("x", 15_000))
	}
	require.Eventually(t, func() bool {
		r.gateway.mutex.Lock()
		defer r.gateway.mutex.Unlock()
		return r.gateway.sessions[identity{"alpha", "ALPHA", "", CompID}] == nil
	}, patience, 10*time.Millisecond)
	other.quiet()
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

	r.gateway.mutex.Lock()
	dropped := r.gateway.sessions[identity{"alpha", "ALPHA", "", CompID}]
	r.gateway.mutex.Unlock()
	tell("drop")
	expect("logout")
	<-dropped.released
	r.beta("OTC", "offer", "2", 20)
	tell("return")
	expect("logon")
	expect("|43=Y| |150=F| |39=2| |32=20000000| |14=30000000| |922=18007000.00|")
	expect("|43=Y| |35=AE| |880=2|")
	tell("35=H|11=cpp|54=1")
	expect("|150=I| |39=2|")
}
