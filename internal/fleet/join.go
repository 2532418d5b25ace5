package fleet

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"examtrack/internal/format/textfile"
)

// Join is a car's join file.
type Join struct {
	Vehicle     string `json:"vehicle"`
	URL         string `json:"url"`
	Secret      Secret `json:"secret"`
	Certificate string `json:"certificate"` // PEM: the centre's own, or the CA of an existing cluster
}

// ReadJoin reads the given vehicle's join file, also as PowerShell or Notepad saved it.
// It fails if the file is incomplete or another vehicle's, or if its URL or certificate cannot be read.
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
	_, pinErr := pinnedTLS(j.Certificate, j.URL)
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
