package fleet

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"strings"
	"time"

	"examtrack/internal/atomicfile"
	"examtrack/internal/textfile"
)

// Join is a car's join file.
type Join struct {
	Vehicle     string `json:"vehicle"`
	URL         string `json:"url"`
	Secret      secret `json:"secret"`
	Certificate string `json:"certificate"` // PEM: the centre's own, or the CA of an existing cluster
}

// ReadJoin reads the given vehicle's join file, also as PowerShell or Notepad saved it.
func ReadJoin(path, vehicle string) (j Join, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return j, err
	}
	if json.Unmarshal([]byte(textfile.Decode(data)), &j) != nil || j.Vehicle == "" || j.Secret == "" || j.Certificate == "" {
		return j, fmt.Errorf("%s is not a join file; 'examtrack vehicle add' prints one at the centre", path)
	}
	if j.Vehicle != vehicle {
		return j, fmt.Errorf("%s is for vehicle %s, and this is vehicle %s", path, j.Vehicle, vehicle)
	}
	_, urlErr := ParseURLs(j.URL)
	_, pinErr := pinnedTLS(j.Certificate)
	if err := errors.Join(urlErr, pinErr); err != nil {
		return j, fmt.Errorf("%s: %w", path, err)
	}
	return j, nil
}

// ParseURLs reads the addresses of NATS servers, with commas between them.
func ParseURLs(text string) (hosts []string, err error) {
	for part := range strings.SplitSeq(text, ",") {
		u, err := url.Parse(strings.TrimSpace(part))
		if err != nil || u.Scheme != "nats" && u.Scheme != "tls" || u.Hostname() == "" {
			return nil, errors.New("write nats://HOST:PORT, or several with commas between them")
		}
		hosts = append(hosts, u.Hostname())
	}
	return hosts, nil
}

// Pin returns what a join file pins: the certificates in caFile, or with none the centre's own.
// It copies no key that the file may also hold.
func Pin(own, caFile string) (string, error) {
	if caFile == "" {
		if _, err := loadCertificate(own); err != nil {
			return "", err
		}
		caFile = own
	}
	rest, err := os.ReadFile(caFile)
	var pinned []byte
	for block, rest := pem.Decode(rest); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			pinned = append(pinned, pem.EncodeToMemory(block)...)
		}
	}
	if err == nil && pinned == nil {
		err = fmt.Errorf("%s holds no PEM certificate", caFile)
	}
	return string(pinned), err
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
