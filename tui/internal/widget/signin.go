package widget

import (
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/language"
	"trigate/internal/wire"
)

// SignInForm asks for a user name and password.
type SignInForm struct {
	*Form
	username, password *Field
	timing             keyTiming
}

// NewSignInForm makes an empty form.
func NewSignInForm(words language.Catalogue) *SignInForm {
	username := NewField(words.Say("User name"))
	password := NewSecretField(words.Say("Password"))
	return &SignInForm{Form: NewForm(username, password), username: username, password: password}
}

// NewCustomerSignInForm is NewSignInForm for a customer, who can give a number in place of their user name.
// Its labels are in English, for Form.In to translate.
func NewCustomerSignInForm() *SignInForm {
	form := NewSignInForm(language.Catalogue{})
	form.username.label = "User name or number"
	return form
}

// Submit passes the form a key, and when it came. Once it is complete it calls submit and
// clears the password; if what was typed cannot be right, it calls warn instead.
func (f *SignInForm) Submit(key tea.KeyMsg, at time.Time, submit func(wire.SignIn), warn func(string, ...string)) {
	if f.password.Value() == "" {
		f.timing = keyTiming{} // starting again is no correction
	}
	if f.password.input.Focused() {
		f.timing.key(key, at)
	}
	if !f.Key(key) {
		return
	}
	username, password := strings.TrimSpace(f.username.Value()), f.password.Value()
	switch {
	case username == "":
		f.Focus(f.username)
		warn("Please type your user name.")
	case utf8.RuneCountInString(username) > wire.MaxUsername:
		f.Focus(f.username)
		warn("A user name has at most {1} characters.", fmt.Sprint(wire.MaxUsername))
	case password == "":
		warn("Please type your password.")
	case utf8.RuneCountInString(password) > wire.MaxPassword:
		f.password.Set("")
		warn("A password has at most {1} characters.", fmt.Sprint(wire.MaxPassword))
	default:
		f.password.Set("")
		submit(wire.SignIn{Username: username, Password: wire.Secret(password), Typing: f.timing.gaps()})
		f.timing = keyTiming{}
	}
}
