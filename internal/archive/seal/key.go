package seal

import (
	"bytes"
	"crypto"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"examtrack/internal/atomicfile"
	"examtrack/internal/format/textfile"
)

// ErrDamagedKey means that the key's file is there but holds no key.
var ErrDamagedKey = errors.New("the seal key is damaged")

// Key is a recorder's private key.
type Key struct{ private ed25519.PrivateKey }

// LoadKey reads the key at path, and makes one if there is none.
// It fails with [ErrDamagedKey] if the file holds no key.
func LoadKey(path string) (Key, error) {
	key, err := ReadKey(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return key, err
	}
	if err := createKey(path); err != nil && !errors.Is(err, fs.ErrExist) { // another process may have made it first
		return Key{}, err
	}
	return ReadKey(path)
}

// ReadKey is [LoadKey] that makes none.
func ReadKey(path string) (Key, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Key{}, err
	}
	if block, _ := pem.Decode(data); block != nil {
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if private, ok := parsed.(ed25519.PrivateKey); ok {
			return Key{private}, nil
		}
	}
	return Key{}, fmt.Errorf("%s: %w", path, ErrDamagedKey)
}

func createKey(path string) error {
	_, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return err
	}
	return atomicfile.Create(path, atomicfile.Private, atomicfile.Bytes(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})))
}

// Signer returns the public key as seals name it: the one line between the marks of its PEM file.
func (k Key) Signer() string { return spell(k.private.Public()) }

func spell(public crypto.PublicKey) string {
	der, _ := x509.MarshalPKIXPublicKey(public) // an Ed25519 key always marshals
	return base64.StdEncoding.EncodeToString(der)
}

// PEM returns a signer's key as a file that openssl and verify --trust read.
func PEM(signer string) string {
	return "-----BEGIN PUBLIC KEY-----\n" + signer + "\n-----END PUBLIC KEY-----\n"
}

// ReadSigners returns the public keys in a PEM file, however an editor saved it.
// It fails if the file holds none, or a key of another kind.
func ReadSigners(data []byte) (signers []string, err error) {
	rest := bytes.TrimSpace([]byte(textfile.Decode(data)))
	for {
		var block *pem.Block
		block, rest = pem.Decode(rest)
		if block == nil {
			break
		}
		signer := base64.StdEncoding.EncodeToString(block.Bytes)
		if _, err := publicKey(signer); err != nil {
			return nil, err
		}
		signers = append(signers, signer)
	}
	if len(signers) == 0 {
		return nil, errors.New("it holds no public key; 'examtrack key' prints one")
	}
	return signers, nil
}

// Prove signs a message that is neither a seal nor a stop, to show that its sender holds the key.
func (k Key) Prove(message []byte) []byte { return ed25519.Sign(k.private, proofOf(message)) }

// Proves reports whether proof is the signer's, from [Key.Prove].
func Proves(signer string, message, proof []byte) bool {
	public, err := publicKey(signer)
	return err == nil && ed25519.Verify(public, proofOf(message), proof)
}

func proofOf(message []byte) []byte { return append([]byte("examtrack proof 1\n"), message...) }

// IsSigner reports whether text is a public key, written as seals name it.
func IsSigner(text string) bool {
	_, err := publicKey(text)
	return err == nil
}

// publicKey takes only one spelling of a key, so that two signers are the same key only if they are the same text.
func publicKey(signer string) (ed25519.PublicKey, error) {
	der, _ := base64.StdEncoding.DecodeString(signer)
	parsed, _ := x509.ParsePKIXPublicKey(der)
	if public, ok := parsed.(ed25519.PublicKey); ok && spell(public) == signer {
		return public, nil
	}
	return nil, errors.New("that is not an Ed25519 public key")
}

// Short returns the end of a signer's key, by which people can tell keys apart.
func Short(signer string) string { return "…" + signer[max(len(signer)-13, 0):] }
