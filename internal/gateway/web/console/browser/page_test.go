// Package browser_test drives the console in headless Chromium. It stands apart so that no other test compiles the driver.
package browser_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// patience is only ever used up by a failing test.
const patience = 45 * time.Second

func startChromium(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("skipping the console's browser tests: there is no chromium on PATH")
	}
	// chromedp adds --no-sandbox by itself, and only for root.
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		// Each window would draw its own address bar's pop-ups as pages, which nobody sees.
		chromedp.Flag("disable-features", "Translate,BlinkGenPropertyTrees,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI"))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(browser))
	return browser
}

// page is a window of its own, and so has a login of its own.
type page struct {
	t   *testing.T
	ctx context.Context
}

const noteFaults = `window.faults = [];
	for (const kind of ["error", "unhandledrejection", "securitypolicyviolation"])
		addEventListener(kind, (e) => faults.push(e.message ?? e.reason?.stack ?? e.violatedDirective)); ""`

// buttonsThatSend is a script for a view's buttons, less those that change nothing in the venue.
const buttonsThatSend = `[...document.querySelectorAll("main button:enabled:not(.local)")].map((b) => b.textContent).join()`

// openPage fails the test at its end if a script threw or the content policy was broken.
func openPage(browser context.Context, t *testing.T, url string) page {
	ctx, stop := chromedp.NewContext(browser, chromedp.WithNewWindow(true))
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx))
	p := page{t, ctx}
	p.do(chromedp.EmulateViewport(1440, 860), chromedp.Navigate(url))
	p.eval(noteFaults)
	t.Cleanup(func() { require.Empty(t, p.eval(`(window.faults ?? []).join("\n")`)) })
	return p
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	require.NoError(p.t, chromedp.Do(ctx, steps...))
}

func (p page) try(script string) (string, error) {
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	return chromedp.Run(ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
}

func (p page) eval(script string) string {
	p.t.Helper()
	result, err := p.try(script)
	require.NoError(p.t, err)
	return result
}

// until runs a script until it gives something, through any reload of the page.
func (p page) until(what, script string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if result, err := p.try(script); err == nil && result != "" {
			return
		}
	}
	require.FailNow(p.t, "never saw "+what, p.eval(`(window.faults ?? []).join("\n") + document.body.innerText`))
}

func literal(value any) string {
	text, _ := json.Marshal(value) // of strings, which cannot fail
	return string(text)
}

// find is a script for the first visible match of a selector that has all the texts.
func find(selector string, texts []string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%s)].find((e) => e.checkVisibility() && (%s ?? []).every((t) => e.textContent.includes(t)))`,
		literal(selector), literal(texts))
}

func (p page) see(selector string, texts ...string) {
	p.t.Helper()
	p.until(fmt.Sprint(selector, texts), find(selector, texts)+` ? "seen" : ""`)
}

// clickOn waits until nothing, such as a closing dialog, covers the element. It clicks in the
// same turn of the page, since a table that is redrawn meanwhile can move from under a pointer.
func (p page) clickOn(what, element string) {
	p.t.Helper()
	p.until(what, `{ const target = `+element+`, box = target.getBoundingClientRect();
		const hit = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
		if (target.contains(hit) && !target.disabled) { document.activeElement.blur(); target.focus(); hit.click(); "clicked" } else "" }`)
}

func (p page) click(selector string, texts ...string) {
	p.t.Helper()
	p.clickOn(fmt.Sprint(selector, texts), find(selector, texts))
}

// clickIn presses the button with a label in the row that has a text.
func (p page) clickIn(rows, text, label string) {
	p.t.Helper()
	p.clickOn(label+" for "+text, fmt.Sprintf(`[...%s.querySelectorAll("button")].find((b) => b.textContent === %s)`, find(rows, []string{text}), literal(label)))
}

// keys types to whatever has the focus. A line break is Enter.
func (p page) keys(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(strings.ReplaceAll(keys, "\n", "\r")))
}

// shortcut presses a key as a keyboard does. keys sends the character apart, so the page could not hold it back.
func (p page) shortcut(key string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: key, Text: key})
	require.NoError(p.t, err)
}

// fill focuses a field and sets it at once, which is quicker than typing.
func (p page) fill(selector, value string) {
	p.t.Helper()
	p.until(selector+" take "+value, fmt.Sprintf(`{ const field = %s; field.focus(); field.value = %s;
		for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
		field.value === %[2]s ? "set" : "" }`, find(selector, nil), literal(value)))
}
