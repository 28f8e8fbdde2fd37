package banktest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"slices"
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
)

// Authenticator is a phone's browser and passkey in one. A copy of it is a clone.
type Authenticator struct {
	Origin  string
	Counter uint32
	// Unverified leaves out the fingerprint or screen lock.
	Unverified bool
	// Synced makes the passkey backup-eligible, as a password manager's is.
	Synced bool

	t    testing.TB
	key  *ecdsa.PrivateKey
	id   []byte
	user string
}

// Authenticator makes one that has no passkey yet.
func (r *Rig) Authenticator() *Authenticator {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	r.must(err)
	return &Authenticator{Origin: r.Pages(), t: r.t, key: key, id: []byte(rand.Text())}
}

var encode = base64.RawURLEncoding.EncodeToString

// Answer makes the passkey or signs with it, as the options ask.
func (a *Authenticator) Answer(options json.RawMessage) json.RawMessage {
	var asked struct {
		Challenge string
		User      struct{ ID string }
	}
	must(a.t, json.Unmarshal(options, &asked))
	kind, flags := protocol.AssertCeremony, protocol.FlagUserPresent
	if !a.Unverified {
		flags |= protocol.FlagUserVerified
	}
	if a.Synced {
		flags |= protocol.FlagBackupEligible
	}
	if asked.User.ID != "" {
		kind, flags, a.user = protocol.CreateCeremony, flags|protocol.FlagAttestedCredentialData, asked.User.ID
	}
	client, err := json.Marshal(protocol.CollectedClientData{Type: kind, Challenge: asked.Challenge, Origin: a.Origin})
	must(a.t, err)
	a.Counter++
	domain := sha256.Sum256([]byte("localhost"))
	data := binary.BigEndian.AppendUint32(append(domain[:], byte(flags)), a.Counter)
	response := map[string]string{"clientDataJSON": encode(client)}
	if kind == protocol.CreateCeremony {
		response["attestationObject"] = encode(a.attestation(data))
	} else {
		clientSum := sha256.Sum256(client)
		sum := sha256.Sum256(slices.Concat(data, clientSum[:]))
		signature, err := ecdsa.SignASN1(rand.Reader, a.key, sum[:])
		must(a.t, err)
		response["authenticatorData"], response["signature"], response["userHandle"] = encode(data), encode(signature), a.user
	}
	credential, err := json.Marshal(map[string]any{"id": encode(a.id), "rawId": encode(a.id), "type": "public-key", "response": response})
	must(a.t, err)
	return credential
}

func (a *Authenticator) attestation(data []byte) []byte {
	point, err := a.key.PublicKey.Bytes()
	must(a.t, err)
	// A COSE key: EC2, ES256, P-256, x and y.
	key, err := webauthncbor.Marshal(map[int]any{1: 2, 3: -7, -1: 1, -2: point[1:33], -3: point[33:]})
	must(a.t, err)
	noModel := make([]byte, 16)
	data = slices.Concat(data, noModel, binary.BigEndian.AppendUint16(nil, uint16(len(a.id))), a.id, key)
	object, err := webauthncbor.Marshal(map[string]any{"fmt": "none", "attStmt": struct{}{}, "authData": data})
	must(a.t, err)
	return object
}
