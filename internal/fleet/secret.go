package fleet

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	"github.com/klauspost/compress/s2"
	"github.com/nats-io/nats.go"
)

// maxMessage bounds what a compressed message may unpack to.
const maxMessage = 8 << 20

// Secret is what one car and the centre share. It gives the car's NATS password,
// and it encrypts each message. So on a cluster whose permissions are not ours to
// set, a car still cannot read or forge another's messages.
type Secret string

// NewSecret returns a random secret.
func NewSecret() Secret { return Secret(rand.Text() + rand.Text()) }

func (s Secret) derive(purpose string) []byte {
	mac := hmac.New(sha256.New, []byte(s))
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

// Password returns the car's NATS password.
func (s Secret) Password() string { return hex.EncodeToString(s.derive("password")) }

// OutboxID names the secret without giving it away. A car stores it beside its
// record of what was delivered, and so notices a new join file.
func (s Secret) OutboxID() string {
	sum := sha256.Sum256(s.derive("outbox"))
	return hex.EncodeToString(sum[:])
}

func (s Secret) cipher() cipher.AEAD {
	// Neither call fails for a key of 32 bytes.
	block, _ := aes.NewCipher(s.derive("messages"))
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

// Wrap encrypts v, which is a pointer if it has a [Payload]. The result opens only with the same about, which is the
// message's subject, or for a reply the bytes of its request.
func (s Secret) Wrap(about string, v any) ([]byte, error) {
	text, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	if c, ok := v.(carrier); ok {
		text = slices.Concat(text, []byte("\n"), *c.bytes())
	}
	return s.cipher().Seal(nil, nil, s2.Encode(nil, text), []byte(about)), nil
}

// Unwrap decrypts into v. It fails unless the data was wrapped with this secret and the same about.
func (s Secret) Unwrap(about string, data []byte, v any) error {
	packed, err := s.cipher().Open(nil, nil, data, []byte(about))
	if err != nil {
		return err
	}
	if size, err := s2.DecodedLen(packed); err != nil || size > maxMessage {
		return s2.ErrTooLarge
	}
	text, err := s2.Decode(nil, packed)
	if err != nil {
		return err
	}
	if c, ok := v.(carrier); ok {
		text, *c.bytes(), _ = bytes.Cut(text, []byte("\n"))
	}
	return json.Unmarshal(text, v)
}

// Request sends v and reads the answer into reply.
func (s Secret) Request(ctx context.Context, conn *nats.Conn, subject string, v, reply any) error {
	data, err := s.Wrap(subject, v)
	if err != nil {
		return err
	}
	answer, err := conn.RequestWithContext(ctx, subject, data)
	if err != nil {
		return err
	}
	return s.Unwrap(string(data), answer.Data, reply)
}

// Pending is a request whose answer has not been read yet.
type Pending struct {
	secret  Secret
	request []byte
	inbox   *nats.Subscription
}

// Send is the first half of [Secret.Request]. Requests reach the other side in the order in which they were sent.
func (s Secret) Send(conn *nats.Conn, subject string, v any) (*Pending, error) {
	data, err := s.Wrap(subject, v)
	if err != nil {
		return nil, err
	}
	inbox, err := conn.SubscribeSync(conn.NewInbox())
	if err != nil {
		return nil, err
	}
	p := &Pending{secret: s, request: data, inbox: inbox}
	if err := conn.PublishRequest(subject, inbox.Subject, data); err != nil {
		p.Drop()
		return nil, err
	}
	return p, nil
}

// Await reads the answer into reply.
func (p *Pending) Await(ctx context.Context, reply any) error {
	defer p.Drop()
	answer, err := p.inbox.NextMsgWithContext(ctx)
	if err != nil {
		return err
	}
	return p.secret.Unwrap(string(p.request), answer.Data, reply)
}

// Drop gives up waiting for the answer.
func (p *Pending) Drop() { _ = p.inbox.Unsubscribe() } // it fails only if the connection is closed

// Respond answers a request with v.
func (s Secret) Respond(request *nats.Msg, v any) error {
	data, err := s.Wrap(string(request.Data), v)
	if err != nil {
		return err
	}
	return request.Respond(data)
}
