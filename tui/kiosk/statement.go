package kiosk

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// statementScreen shows the transfers that are being checked and then the mini statement, a page at a time.
type statementScreen struct {
	*Kiosk
	beingChecked []wire.Transfer
	statement    wire.Statement
	// The page shows the entries from first up to last. Page sets last, which depends on the room.
	first, last int
}

// statementEntry is one entry as it is shown, and as it is spoken.
type statementEntry struct {
	lines  []string
	spoken string
}

// dateWidth is the width of the statement's first column.
const dateWidth = 15

// showStatement asks for the mini statement. Nothing else does, because each one can cost the core a request.
func (k *Kiosk) showStatement() {
	var statement wire.Statement
	fetch := func(session *station.Session, ctx context.Context) (err error) {
		statement, err = session.Statement(ctx)
		return err
	}
	k.call("One moment", fetch, func(err error) {
		// The transfers that are being checked matter most when the core is away.
		if beingChecked := k.session.State().BeingChecked; err == nil || len(beingChecked) > 0 {
			k.Show(&statementScreen{Kiosk: k, beingChecked: beingChecked, statement: statement})
		}
		if err != nil {
			k.warnOf(err)
		}
	})
}

func (s *statementScreen) hasMore() bool { return s.last < len(s.beingChecked)+len(s.statement.Lines) }

func (s *statementScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEnter && s.hasMore():
		s.first = s.last
	case key.Type == tea.KeyEnter, key.Type == tea.KeyEsc:
		s.showAccount()
	}
}

func (s *statementScreen) Page(room widget.Size) widget.Page {
	page := widget.Page{Step: stepTransfer, Title: "Mini statement"}
	entries := s.entries(room.Width)
	linesLeft := room.Height - 1 // one line goes to the button
	for _, note := range s.notes() {
		page.Body = append(page.Body, widget.Caution.Render(note))
		page.Spoken = append(page.Spoken, note)
		linesLeft -= len(widget.Wrap(note, room.Width))
	}
	if !s.Aloud() { // what is spoken is the page that is shown
		s.last = s.first + entriesThatFit(entries[s.first:], linesLeft)
	}
	for _, entry := range entries[s.first:s.last] {
		page.Body = append(page.Body, entry.lines...)
		page.Spoken = append(page.Spoken, s.personal(entry.spoken))
	}
	page.Spoken = slices.Compact(page.Spoken)

	action := "Back to your account"
	if s.hasMore() {
		action = "Older entries"
	}
	page.Body = append(page.Body, "", widget.Button(s.Say(action)))
	page.Keys = []widget.Key{{Name: "Enter", Does: action}, backKey}
	return page
}

// entriesThatFit counts the first entries that fit a number of lines. The very first always counts.
func entriesThatFit(entries []statementEntry, lines int) int {
	for i, entry := range entries {
		lines -= len(entry.lines)
		if lines < 0 && i > 0 {
			return i
		}
	}
	return len(entries)
}

func (s *statementScreen) notes() (notes []string) {
	if s.first < len(s.beingChecked) {
		notes = append(notes, s.Say(doNotRepeat))
	}
	switch {
	case s.statement.KioskOnly:
		notes = append(notes, s.Say("This lists only transfers made at kiosks. For a full statement, please ask our staff."))
	case len(s.beingChecked)+len(s.statement.Lines) == 0:
		notes = append(notes, s.Say("Your account has no entries yet."))
	}
	return notes
}

func (s *statementScreen) entries(width int) (entries []statementEntry) {
	for _, transfer := range s.beingChecked {
		entries = append(entries, s.checkedEntry(transfer, width))
	}
	for _, line := range s.statement.Lines {
		entries = append(entries, s.postedEntry(line, width))
	}
	return entries
}

func (s *statementScreen) checkedEntry(transfer wire.Transfer, width int) statementEntry {
	status, amount := s.Say("Being checked"), s.money(transfer.Amount)
	text := s.Say("To {1}", plain.Line(transfer.Payee.Name))
	ending := s.Say("ending {1}", s.ending(transfer.Payee.AccountEnding))
	entry := statementEntry{
		lines: []string{
			widget.Spread(widget.Caution.Render(widget.Fit(status, dateWidth))+text, amount, width),
			secondLine("", ending),
			secondLine("", reference(transfer.ID)),
		},
		spoken: strings.Join([]string{status, text, ending, amount}, ", "),
	}
	return s.withRemark(entry, transfer.Remark, width)
}

// withRemark adds a transfer's note to its entry. The label keeps a payer's words from passing for the bank's.
func (s *statementScreen) withRemark(entry statementEntry, remark string, width int) statementEntry {
	if remark == "" {
		return entry
	}
	text := s.Say("Note") + ": " + plain.Line(remark)
	for _, line := range widget.Wrap(text, width-dateWidth) {
		entry.lines = append(entry.lines, secondLine("", line))
	}
	entry.spoken += ", " + text
	return entry
}

func (s *statementScreen) postedEntry(line wire.StatementLine, width int) statementEntry {
	date, text := line.At.Format(dateLayout), s.entryText(line)
	amount, spoken := widget.Good.Render("+"+s.money(line.Amount)), s.Say("{1} paid in", s.money(line.Amount))
	if line.Amount < 0 {
		amount, spoken = "-"+s.money(-line.Amount), s.Say("{1} paid out", s.money(-line.Amount))
	}
	entry := statementEntry{
		lines:  []string{widget.Spread(widget.Fit(date, dateWidth)+text, amount, width)},
		spoken: strings.Join([]string{date, text, spoken}, ", "),
	}
	switch {
	case line.Reference == "":
	case line.Kind == wire.EntryOther:
		entry.lines = append(entry.lines, widget.Cut(secondLine(timeOfDay(line.At), plain.Line(line.Reference)), width))
	default:
		entry.lines = append(entry.lines, secondLine(timeOfDay(line.At), reference(wire.TransferID(line.Reference))))
	}
	return s.withRemark(entry, line.Remark, width)
}

func (s *statementScreen) entryText(line wire.StatementLine) string {
	text := plain.Line(line.Text)
	switch {
	case line.Kind == wire.EntryOpening:
		return s.Say("Opening balance")
	case line.Kind == wire.EntryReversal:
		return s.Say("Reversed: {1}", text)
	case line.Kind == wire.EntryTransfer && line.Amount < 0:
		return s.Say("To {1}", text)
	case line.Kind == wire.EntryTransfer:
		return s.Say("From {1}", text)
	}
	return text
}

func secondLine(underDate, text string) string {
	return widget.Muted.Render(widget.Fit(underDate, dateWidth) + text)
}

// timeOfDay is empty at midnight, which is how a core's entries come, since a core gives only the date.
func timeOfDay(at time.Time) string {
	if hour, minute, second := at.Clock(); hour+minute+second == 0 {
		return ""
	}
	return at.Format("15:04")
}
