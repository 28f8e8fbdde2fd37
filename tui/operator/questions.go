package operator

import (
	"slices"

	"trigate/tui/internal/widget"
)

// suggestedQuestions have answers that do not change, and that neither an identity card nor a relative's name gives away.
var suggestedQuestions = []string{
	"What did I buy with my first pay?",
	"Which teacher did I like best?",
	"Where did my first long journey go?",
	"What was my secret childhood dream?",
	"Which film did I first see in a hall?",
	"Which dish did I first learn to cook?",
}

// showWithSuggestions shows a form that has a secret question, with a key that fills in one suggestion after another.
func (c *Console) showWithSuggestions(question *widget.Field, screen *formScreen) {
	screen.extraKey, screen.extraPress = widget.Key{Name: "Ctrl-N", Does: "Suggest a question"}, "ctrl+n"
	screen.extra = func() {
		next := slices.Index(suggestedQuestions, question.Value()) + 1
		question.Set(suggestedQuestions[next%len(suggestedQuestions)])
	}
	c.Show(screen)
}
