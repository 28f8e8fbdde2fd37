package demo

import (
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"trigate/internal/demo"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const (
	stripHeight = 5
	sideWidth   = 40
	labelWidth  = 8
)

var demoBanner = lipgloss.NewStyle().Bold(true).Foreground(lipgloss.Color("#000000")).Background(lipgloss.Color("#ffd75f"))

func (m *model) keys() []widget.Key {
	other := "Desk"
	if !m.atKiosk() {
		other = "Kiosk"
	}
	keys := []widget.Key{
		{Name: "Ctrl-Q", Does: "Quit"},
		{Name: "F2", Does: other},
		{Name: "F4", Does: "Staff"},
		{Name: "F6", Does: "Modem"},
		{Name: "F7", Does: "Risk"},
	}
	if m.demo.Heads != nil {
		keys = append(keys, widget.Key{Name: "F3", Does: "Stranger"}, widget.Key{Name: "F5", Does: "Photo"})
	}
	if m.demo.Core != nil {
		keys = append(keys, widget.Key{Name: "F8", Does: "Core"})
	}
	slices.SortFunc(keys, func(a, b widget.Key) int { return strings.Compare(a.Name, b.Name) })
	return keys
}

// tip says what the demo's user can do just now.
func (m *model) tip() string {
	heads := m.demo.Heads
	switch {
	case m.news != "":
		return m.news
	case heads != nil && heads.Photo:
		return "A flat photo is at the camera; the arrows tilt it. F5 takes it away."
	case heads != nil && heads.Stranger:
		return "A stranger is at the camera. F3 brings the customer back."
	case heads != nil && m.showing.Filming() && m.atKiosk():
		return "Press each arrow key as soon as it shows, and Space to look straight."
	case heads != nil && m.showing.Filming():
		return "The arrow keys turn the generated head, and Space faces it forward."
	case m.demo.Core != nil && m.demo.Core.LosesNextReply():
		return losingTip
	case m.scene != demo.UsualDay:
		return sceneTips[m.scene]
	case !m.atKiosk():
		return "Logins end in an app's code. Also open " + m.demo.DashboardURL()
	case m.link() != "":
		return "As the phone, open " + m.link()
	case heads == nil:
		return "The camera is real: to enrol your face, press F2 and find sample1."
	case !m.demo.ModemPlugged():
		return demo.ModemAway
	case m.demo.Core != nil:
		return "F8 makes the core lose a reply. F4 unlocks and approves payees."
	}
	return "F4 unlocks and approves payees. F6 unplugs the modem. F7 swaps a SIM."
}

// link returns where the screen's QR code leads, for a browser on this machine.
func (m *model) link() string {
	if screen, is := m.showing.(interface{ Link() wire.Secret }); is {
		return strings.ToLower(string(screen.Link()))
	}
	return ""
}

func (m *model) logins() []string {
	var lines []string
	if !m.atKiosk() {
		for _, s := range m.demo.Staff {
			lines = append(lines, widget.Strong.Render(s.Username)+" / "+widget.Strong.Render(s.Password)+" / "+widget.Strong.Render(s.Code()))
		}
		return lines
	}
	for _, sample := range demo.Samples() {
		lines = append(lines, widget.Strong.Render(sample.Username)+" / "+widget.Strong.Render(sample.Password))
	}
	return append(lines, "answer "+widget.Strong.Render(demo.SampleAnswer))
}

const noMessages = "No messages yet."

func transportTag(m demo.Message) string {
	return widget.Accent.Render("[" + strings.Join(m.Ways, ", ") + "] ")
}

// summarise fits a message in two lines. A call keeps its end, where its OTP is.
func summarise(m demo.Message, width int) []string {
	text := plain.Line(m.Text)
	lines := widget.Wrap(transportTag(m)+text, width)
	if len(lines) > 2 && slices.Contains(m.Ways, demo.ByCall) {
		lines[1] = ansi.TruncateLeft(text, ansi.StringWidth(text)-width+1, "…")
	}
	return lines
}

// strip draws the panel under the kiosk, in a narrow terminal.
func (m *model) strip() []string {
	width := m.size.Width
	title := "DEMO"
	for _, key := range m.keys() {
		title += "  " + key.Name + " " + key.Does
	}
	if len(title) > width {
		title = strings.ReplaceAll(title, "  ", " ")
	}
	latest := []string{widget.Muted.Render(noMessages)}
	if messages := m.demo.Phone.Messages(); len(messages) > 0 {
		latest = summarise(messages[0], width-labelWidth)
	}
	phone := widget.Pad(latest, widget.Size{Width: width - labelWidth, Height: 2})
	label := func(text string) string { return widget.Caution.Render(widget.Fit(" "+text, labelWidth)) }
	logins := m.logins()
	if !m.atKiosk() {
		logins = logins[:min(len(logins), 2)] // the supervisor can do all that the analyst can
	}
	top := label("Logins") + strings.Join(logins, "    ")
	if m.decisionIsRecent() {
		top = label("Risk") + m.decisionLine()
	}
	if m.paymentIsRecent() && m.trail.changed.After(m.decision.At) {
		top = label("Core") + m.paymentLine()
	}
	return widget.Pad([]string{
		demoBanner.Render(widget.Fit(title, width)),
		top,
		label("Phone") + phone[0],
		label("") + phone[1],
		label("Tip") + widget.Muted.Render(m.tip()),
	}, widget.Size{Width: width, Height: stripHeight})
}

// side draws the panel right of the kiosk, in a wide terminal.
func (m *model) side() []string {
	const width = sideWidth - 3
	var keys []widget.Fact
	for _, key := range m.keys() {
		keys = append(keys, widget.Fact{Label: key.Name, Value: key.Does})
	}
	blocks := []string{
		widget.Caution.Render("Sample logins"), strings.Join(m.logins(), "\n"), "",
		widget.Caution.Render("Dashboard (F2 shows its logins)"), m.demo.DashboardURL(), "",
		widget.Facts(width, keys...), widget.Muted.Render(m.tip()), "",
	}
	if m.decision.ID != "" {
		blocks = append(blocks, widget.Caution.Render("Risk engine"), m.decisionLine(), "")
	}
	if m.trail.payment.ID != "" {
		blocks = append(blocks, widget.Caution.Render("Payment through the core"), m.paymentLine(), "")
	}
	blocks = append(blocks, widget.Caution.Render("Phone"))
	messages := m.demo.Phone.Messages()
	if len(messages) == 0 {
		blocks = append(blocks, widget.Muted.Render(noMessages))
	}
	for _, message := range messages {
		blocks = append(blocks, widget.Muted.Render(message.At.Format("15:04:05 "))+transportTag(message), plain.Line(message.Text), "")
	}
	lines := widget.Pad(widget.Wrap(strings.Join(blocks, "\n"), width), widget.Size{Width: width + 1, Height: m.size.Height - 1})
	for i := range lines {
		lines[i] = widget.Caution.Render("┃ ") + lines[i]
	}
	return append([]string{demoBanner.Render(widget.Fit(" DEMO: not part of a real kiosk", sideWidth))}, lines...)
}
