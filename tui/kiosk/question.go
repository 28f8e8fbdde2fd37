package kiosk

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// questionScreen takes the answer to the customer's secret question.
type questionScreen struct {
	*Kiosk
	field *widget.Field
}

func (k *Kiosk) showQuestion() {
	k.Show(&questionScreen{Kiosk: k, field: widget.NewSecretField("Your answer")})
}

func (s *questionScreen) Key(key tea.KeyMsg) {
	switch key.Type {
	case tea.KeyEsc:
		s.showThirdFactorChoice()
	case tea.KeyEnter:
		s.submit()
	default:
		s.field.Key(key)
	}
}

func (s *questionScreen) submit() {
	answer := strings.TrimSpace(s.field.Value())
	s.field.Set("")
	if answer == "" || utf8.RuneCountInString(answer) > wire.MaxAnswer {
		s.Warn("Please type your answer, in at most {1} characters.", fmt.Sprint(wire.MaxAnswer))
		return
	}
	s.advance("Checking the answer", func(session *station.Session, ctx context.Context) error {
		return session.AnswerQuestion(ctx, wire.Secret(answer))
	})
}

func (s *questionScreen) Page(widget.Size) widget.Page {
	state := s.session.State()
	question := plain.Line(state.Question)
	page := widget.Page{
		Step:  stepThirdFactor,
		Title: "Your secret question",
		Body: []string{
			s.purposeLine(state), "", widget.Strong.Render(question), "",
			s.field.In(s.Language()).View(), widget.Muted.Render(s.Say("Capitals and spaces do not matter.")),
		},
		Spoken: []string{s.personal(question)},
		Keys:   []widget.Key{continueKey, anotherWayKey},
		Typing: widget.Text,
		Focus:  s.field,
	}
	if len(state.OfferedProofs()) == 1 {
		page.Keys = []widget.Key{continueKey, backKey}
	}
	if state.Face == 0 {
		page.Body = append(page.Body, "", widget.Muted.Render(s.Say(enrolYourFace)))
	}
	return page
}
