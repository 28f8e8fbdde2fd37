package simswap

import (
	"crypto"
	"crypto/elliptic"
	"crypto/rand"
	"fmt"
	"os"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	// assertionLife is well within the profile's 300 s.
	assertionLife = 2 * time.Minute
	// backdating allows for a carrier whose clock is behind, which must refuse an assertion from the future.
	backdating = 10 * time.Second
	minRSABits = 2048
)

// signer makes the JWT assertions of RFC 7523 with the bank's private key.
type signer struct {
	clientID, keyID string
	method          jwt.SigningMethod
	key             crypto.Signer
}

func openSigner(s Settings) (*signer, error) {
	text, err := os.ReadFile(s.KeyFile)
	if err != nil {
		return nil, err
	}
	if key, err := jwt.ParseRSAPrivateKeyFromPEM(text); err == nil && key.N.BitLen() >= minRSABits {
		return &signer{s.ClientID, s.KeyID, jwt.SigningMethodRS256, key}, nil
	}
	if key, err := jwt.ParseECPrivateKeyFromPEM(text); err == nil && key.Curve == elliptic.P256() {
		return &signer{s.ClientID, s.KeyID, jwt.SigningMethodES256, key}, nil
	}
	return nil, fmt.Errorf("%s must hold an unencrypted private key in PEM, either RSA of at least %d bits or P-256; "+
		"make one with openssl genpkey -algorithm RSA", s.KeyFile, minRSABits)
}

// sign returns a one-use assertion about a subject, for one endpoint. The scope may be empty.
func (s *signer) sign(endpoint, subject, scope string) (string, error) {
	issued := time.Now().Add(-backdating) // the carrier checks it against its own clock
	claims := jwt.MapClaims{
		"iss": s.clientID, "sub": subject, "aud": endpoint, "jti": rand.Text(),
		"iat": issued.Unix(), "exp": issued.Add(assertionLife).Unix(),
	}
	if scope != "" {
		claims["scope"] = scope
	}
	token := jwt.NewWithClaims(s.method, claims)
	if s.keyID != "" {
		token.Header["kid"] = s.keyID
	}
	signed, err := token.SignedString(s.key)
	if err != nil {
		return "", fmt.Errorf("signing with risk.sim_swap.key_file: %w", err)
	}
	return signed, nil
}
