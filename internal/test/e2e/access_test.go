package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"
)

// withLoudspeaker gives a kiosk's setting for a program that notes what it is asked to say, and reads those notes.
func withLoudspeaker(t *testing.T) (setting string, heard func() string) {
	program := filepath.Join(t.TempDir(), "speak")
	check(t, os.WriteFile(program, []byte("#!/bin/sh\necho \"$* $(cat)\" >> \"$0.log\"\n"), 0o700))
	check(t, os.WriteFile(program+".log", nil, 0o600))
	return `speech.program = "` + program + `"`, func() string { return readFile(t, program+".log") }
}

func wantHeard(t *testing.T, heard func() string, phrase string) {
	t.Helper()
	if !eventually(func() bool { return strings.Contains(heard(), phrase) }) {
		t.Fatalf("never heard %q in:\n%s", phrase, heard())
	}
}

var hindiOTP = regexp.MustCompile(`^(\d{6}) कोड से`)

func TestHindiByKeypadAndEarOnTheLinuxConsole(t *testing.T) {
	t.Parallel()
	b := newBranch(t, `help_line = "1800 000 000"`)
	speaker, heard := withLoudspeaker(t)
	k := b.newKiosk(speaker)
	k.enrol(customerHead())
	k.standAtCamera(customerHead())
	k.stop()
	k.start("TERM=linux")
	k.waitFor("For help, call 1800 000 000", "2 Hindi")
	k.press("2")
	k.waitFor("can show only English")
	k.press("+")
	wantHeard(t, heard, "-v hi -s 160 यह स्क्रीन केवल अंग्रेज़ी दिखा सकती है")
	k.signIn(username, password)
	k.choose("Send money")
	k.choose("Add a new payee")
	k.waitFor("Account number")
	k.press(enter, "99*200000001111", enter, "200000001111", enter) // the star clears, though it comes with other keys
	k.choose("Another bank")
	k.waitFor("Type the IFSC")
	k.press(".19.13.16.120000001", enter)
	k.waitFor("Is this the right account?", "IFSC SMPL0000001")
	k.press(enter)
	payeeOTP := hindiOTP.FindStringSubmatch(k.nextSMS("1111"))[1]
	k.waitFor("seconds left")
	k.press(payeeOTP, enter)
	k.waitFor("The payee was added")
	k.press("-")
	k.waitFor("Who are you paying?")
	k.press("-")
	k.reachAmount(payeeName)
	k.press("999")
	k.waitFor("Nine hundred")
	k.press("*")
	k.waitFor("For example")
	k.press("750", enter)
	wantHeard(t, heard, "राशि: (स्क्रीन पर)")
	k.press(enter)
	code := hindiOTP.FindStringSubmatch(k.nextSMS("Rs 750.00", "4821"))[1]
	k.waitFor("seconds left")
	k.press(code, enter)
	k.chooseFace()
	wantHeard(t, heard, "आपका चेहरा दिख रहा है")
	k.tryFace()
	k.wantPaid("Rs 19,250.00")
	wantHeard(t, heard, "आपका भुगतान स्वीकार हो गया है")
	before := strings.Count(heard(), "आपका भुगतान स्वीकार हो गया है")
	k.press("+")
	if !eventually(func() bool {
		return strings.Count(heard(), "आपका भुगतान स्वीकार हो गया है") > before
	}) {
		t.Error("+ did not repeat")
	}
	k.choose("Send this receipt by SMS")
	k.waitFor("We send one SMS")
	k.press("-")
	k.waitFor("You have been signed out")
	for text := ""; !strings.Contains(text, "Rs 750.00 खाता ..4821 (Sample Grocer) में भेज दिए गए"); {
		text = k.nextSMS()
	}

	for _, private := range []string{password, code, username, "750", "सात सौ", "19,250", "Sample", "4 8 2 1", "1111"} {
		if strings.Contains(heard(), private) {
			t.Errorf("%q was said aloud", private)
		}
	}
	if k.everPrinted("\x1b[38;5;") || strings.ContainsFunc(k.printed(), func(r rune) bool {
		return r > unicode.MaxLatin1 && !strings.ContainsRune("√•○►◄↑↓█░▀▄─│┌┐└┘═║╔╗╚╝", r)
	}) {
		t.Error("the console was sent a colour or a character that it lacks")
	}
}

func TestHindiScreensAndHeadphones(t *testing.T) {
	t.Parallel()
	speaker, heard := withLoudspeaker(t)
	k := newBranch(t).newKiosk(speaker, `speech.headphones = true`, `speech.mode = "always"`)
	k.waitFor("Press Enter to start")
	k.press("2")
	// The emulator and the kiosk may differ on the width of a syllable, so words are looked for in what was printed.
	shown := func(phrase string) {
		t.Helper()
		k.waitUntil(phrase, func(string) bool { return k.everPrinted(phrase) })
	}
	shown("स्वागत है")
	k.press(enter)
	shown("यूज़र नाम")
	k.press(username, enter, password, enter)
	wantHeard(t, heard, "2 दबाएँ: शेष राशि देखें")
	k.press("2")
	wantHeard(t, heard, "शेष राशि: बीस हज़ार रुपये")
	k.press(enter)
	k.press("1")
	wantHeard(t, heard, "1 दबाएँ: "+payeeName)
	k.press("1")
	shown("कितने पैसे")
	k.press("1299.50")
	shown("एक हज़ार दो सौ निन्यानवे रुपये और पचास पैसे")
	k.press(ctrlC)
	shown("साइन आउट हो गए")
	k.waitFor("Press Enter to start") // the next customer starts in the kiosk's own language
	if strings.Contains(heard(), password) {
		t.Error("the password was said aloud")
	}
}

func TestASCIIWithNoColourSurvivesAResize(t *testing.T) {
	t.Parallel()
	k := newBranch(t, withPages).newKiosk()
	k.waitFor("Press Enter to start")
	k.stop()
	k.start("LANG=C", "NO_COLOR=1")
	k.signIn(username, password)
	k.reachAmount(payeeName)
	k.resize(50, 12)
	k.waitFor("This window is too small")
	k.resize(132, 43)
	k.waitFor("How much")
	k.confirmAmount("100")
	code := k.nextOTP()
	k.resize(64, 18)
	k.press(anotherOTP(code), enter)
	k.waitFor("! That code is not right")
	k.press(code, enter)
	k.payByQuestion("Rs 19,900.00")
	if printed := k.printed(); strings.ContainsFunc(printed, func(r rune) bool { return r > unicode.MaxASCII }) || regexp.MustCompile(`\x1b\[[0-9;]*[349][0-8][0-9;]*m`).MatchString(printed) {
		t.Error("the terminal was sent a colour, or a character beyond ASCII")
	}
}

func TestHighContrastUsesNoColourAndEndsWithTheSession(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newKiosk()
	coloured := func() bool {
		k.mu.Lock()
		defer k.mu.Unlock()
		return k.emulator.CellAt(2, 0).Style.Bg != nil
	}
	k.waitUntil("a coloured banner", func(string) bool { return coloured() })
	k.press("*")
	k.signIn(username, password)
	k.waitUntil("a plain banner", func(text string) bool { return strings.Contains(text, "Your account") && !coloured() })
	k.leave()
	k.waitUntil("a coloured banner", func(string) bool { return coloured() })
}
