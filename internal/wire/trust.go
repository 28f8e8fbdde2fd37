package wire

import (
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
)

// CAID is the key id of one of the bank's CAs, in hex. Each certificate that the CA issues carries it.
type CAID string

// IDOfCA returns a CA's id.
func IDOfCA(ca *x509.Certificate) CAID { return CAID(hex.EncodeToString(ca.SubjectKeyId)) }

// IssuerOf returns the id of the CA that issued a certificate.
func IssuerOf(certificate *x509.Certificate) CAID {
	return CAID(hex.EncodeToString(certificate.AuthorityKeyId))
}

// MaxCAs is the most CAs in a Trust.
const MaxCAs = 8

// Trust is a kiosk's report of the CAs in its file.
type Trust struct {
	CAs []CAID `json:"cas"`
}

// CAs tells a kiosk what its file of CAs should hold.
type CAs struct {
	// Certificates is in PEM, oldest first. There are two during a roll-over.
	Certificates string `json:"certificates"`
	// Renew says that the kiosk's certificate is from a CA that is to be retired.
	Renew bool `json:"renew"`
}

// ReadCAs returns the certificates in a PEM file, in order. It passes over anything else.
func ReadCAs(text []byte) (cas []*x509.Certificate) {
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if ca, err := x509.ParseCertificate(block.Bytes); err == nil {
			cas = append(cas, ca)
		}
	}
	return cas
}
