package centre

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"examtrack/internal/atomicfile"
)

// Pin returns what a join file pins: the certificates in caFile, or with none the centre's own.
// It copies no key that the file may also hold.
func Pin(own, caFile string) (string, error) {
	if caFile == "" {
		if _, err := loadCertificate(own); err != nil {
			return "", err
		}
		caFile = own
	}
	file, err := os.ReadFile(caFile)
	if err != nil {
		return "", err
	}
	var pinned []byte
	for block, rest := pem.Decode(file); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			pinned = append(pinned, pem.EncodeToMemory(block)...)
		}
	}
	if pinned == nil {
		return "", fmt.Errorf("%s holds no PEM certificate", caFile)
	}
	return string(pinned), nil
}

// loadCertificate returns the centre's certificate, which it makes at the first call.
func loadCertificate(path string) (tls.Certificate, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := createCertificate(path); err != nil && !errors.Is(err, fs.ErrExist) {
			return tls.Certificate{}, err
		}
	}
	pair, err := tls.LoadX509KeyPair(path, path)
	if err != nil {
		return pair, fmt.Errorf("%s: %w", path, err)
	}
	return pair, nil
}

func createCertificate(path string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	// Cars know it by its bytes, so it needs no host name and no end.
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "examtrack centre"}, NotBefore: time.Unix(0, 0), NotAfter: time.Date(9999, 12, 31, 0, 0, 0, 0, time.UTC)}
	certificate, certificateErr := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	private, keyErr := x509.MarshalPKCS8PrivateKey(key)
	if err := errors.Join(certificateErr, keyErr); err != nil {
		return err
	}
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})...)
	return atomicfile.Create(path, atomicfile.Private, atomicfile.Bytes(both))
}
