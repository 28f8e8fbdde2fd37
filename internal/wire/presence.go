package wire

// These routes need a customer session's token, and return Done. A session that began with no password cannot use them.
const (
	// PostPresence takes a Presence, at any step. A wrong password counts as one at PostSignIn does, and
	// ends the session if it leaves the customer only one try.
	PostPresence Route = "POST /v1/visit/presence"
	// PostLanguage takes a LanguageChoice, at any step. It replaces SignIn.Language.
	PostLanguage Route = "POST /v1/visit/language"
)

// Presence is the password, typed again to show that the customer is still the one at the kiosk.
type Presence struct {
	Password Secret `json:"password"`
}

// LanguageChoice is a language that the customer chose after signing in.
type LanguageChoice struct {
	Language Language `json:"language"`
}
