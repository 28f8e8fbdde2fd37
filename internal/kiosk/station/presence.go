package station

import (
	"context"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// CheckPresence has the bank check the customer's password again. A wrong one costs a try.
func (s *Session) CheckPresence(ctx context.Context, password wire.Secret) error {
	s.requestMu.Lock()
	defer s.requestMu.Unlock()
	_, err := bankclient.Call[wire.Done](ctx, s.station.bank, wire.PostPresence, s.token, wire.Presence{Password: password})
	return s.station.bankFault(err)
}

// ChooseLanguage asks for the session's OTPs in another language. It does not block. If the bank does not hear, they
// still come, in the earlier language.
func (s *Session) ChooseLanguage(language wire.Language) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended || s.language == language {
		return
	}
	s.language = language
	s.station.background.run(func(ctx context.Context) {
		s.requestMu.Lock()
		defer s.requestMu.Unlock()
		s.mu.Lock()
		latest := wire.LanguageChoice{Language: s.language} // two choices can get here in either order
		s.mu.Unlock()
		if _, err := bankclient.Call[wire.Done](ctx, s.station.bank, wire.PostLanguage, s.token, latest); err != nil {
			s.station.log.Warn("the bank did not take a change of language", "cause", err)
		}
	})
}
