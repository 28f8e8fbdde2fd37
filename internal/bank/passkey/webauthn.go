package passkey

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"trigate/internal/wire"
)

// ErrCloned means that the signature is good but its counter has not grown, so two authenticators hold the key.
var ErrCloned = errors.New("the passkey's counter went backwards")

// ErrCounterRestarted is ErrCloned for a synced passkey, and no cause to refuse it. Such a key
// is meant to be copied, and its counter restarts when it moves to another password manager.
var ErrCounterRestarted = errors.New("a synced passkey's counter went backwards")

// Key is a passkey's public half, with its counter.
type Key = webauthn.Credential

// Owner is a customer and their passkeys.
type Owner struct {
	ID             wire.CustomerID
	Username, Name string
	Keys           []Key
}

type user struct{ Owner }

func (u user) WebAuthnID() []byte                         { return []byte(u.ID) }
func (u user) WebAuthnName() string                       { return u.Username }
func (u user) WebAuthnDisplayName() string                { return u.Name }
func (u user) WebAuthnCredentials() []webauthn.Credential { return u.Keys }

// RelyingParty is the bank as WebAuthn authenticators know it. It keeps no state: the caller
// gives the same challenge to both halves of a ceremony, and sees that it is used once.
type RelyingParty struct{ library *webauthn.WebAuthn }

// NewRelyingParty returns a party that accepts only signatures made at origin, with user verification.
func NewRelyingParty(name, domain, origin string) (RelyingParty, error) {
	library, err := webauthn.New(&webauthn.Config{
		RPDisplayName: name, RPID: domain, RPOrigins: []string{origin}, AttestationPreference: protocol.PreferNoAttestation,
		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: new(true), UserVerification: protocol.VerificationRequired,
		},
	})
	return RelyingParty{library}, err
}

func (p RelyingParty) beginCreation(owner Owner, challenge []byte) (*protocol.CredentialCreation, *webauthn.SessionData, error) {
	creation, session, err := p.library.BeginRegistration(user{owner}, webauthn.WithExclusions(webauthn.Credentials(owner.Keys).CredentialDescriptors()))
	if err == nil {
		creation.Response.Challenge = challenge
		session.Challenge = creation.Response.Challenge.String()
	}
	return creation, session, err
}

// CreationOptions returns the JSON for navigator.credentials.create.
func (p RelyingParty) CreationOptions(owner Owner, challenge []byte) (json.RawMessage, error) {
	creation, _, err := p.beginCreation(owner, challenge)
	if err != nil {
		return nil, err
	}
	return json.Marshal(creation.Response)
}

// Create verifies the response to CreationOptions, and returns the new key.
func (p RelyingParty) Create(owner Owner, challenge []byte, response json.RawMessage) (Key, error) {
	parsed, err := protocol.ParseCredentialCreationResponseBytes(response)
	if err != nil {
		return Key{}, err
	}
	_, session, err := p.beginCreation(owner, challenge)
	if err != nil {
		return Key{}, err
	}
	key, err := p.library.CreateCredential(user{owner}, *session, parsed)
	if err != nil {
		return Key{}, err
	}
	return *key, nil
}

// RequestOptions returns the JSON for navigator.credentials.get. With no keys, the phone offers all that it has for the bank.
func (p RelyingParty) RequestOptions(keys []Key, challenge []byte) (json.RawMessage, error) {
	request, _, err := p.library.BeginDiscoverableLogin(webauthn.WithChallenge(challenge))
	if err != nil {
		return nil, err
	}
	request.Response.AllowedCredentials = webauthn.Credentials(keys).CredentialDescriptors()
	return json.Marshal(request.Response)
}

// Claimant returns the customer that a response to RequestOptions claims to be from. It verifies nothing, and may be empty.
func Claimant(response json.RawMessage) wire.CustomerID {
	parsed, err := protocol.ParseCredentialRequestResponseBytes(response)
	if err != nil {
		return ""
	}
	return wire.CustomerID(parsed.Response.UserHandle)
}

// Verify checks the response to RequestOptions, and returns the key that signed, with its new counter.
// The key is also returned with ErrCloned and ErrCounterRestarted.
func (p RelyingParty) Verify(owner Owner, challenge []byte, response json.RawMessage) (Key, error) {
	parsed, err := protocol.ParseCredentialRequestResponseBytes(response)
	if err != nil {
		return Key{}, err
	}
	_, session, err := p.library.BeginLogin(user{owner}, webauthn.WithChallenge(challenge))
	if err != nil {
		return Key{}, err
	}
	key, err := p.library.ValidateLogin(user{owner}, *session, parsed)
	switch {
	case err != nil:
		return Key{}, err
	case key.Authenticator.CloneWarning && key.Flags.BackupEligible: // the library refuses a flag that has changed since registration
		key.Authenticator.CloneWarning, key.Authenticator.SignCount = false, parsed.Response.AuthenticatorData.Counter
		return *key, ErrCounterRestarted
	case key.Authenticator.CloneWarning: // the library only warns
		return *key, fmt.Errorf("%w, to %d from %d", ErrCloned, parsed.Response.AuthenticatorData.Counter, key.Authenticator.SignCount)
	}
	return *key, nil
}
