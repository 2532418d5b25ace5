package nmea

import "strings"

// Sentence is a decoded line: a value such as [GGA] or [KSXT], or else a
// [Query], [Proprietary] or [Unknown].
type Sentence interface {
	Head() Header
}

// Header is what all sentences have.
type Header struct {
	Type       string `json:"type"`                 // "GGA", "KSXT", "PTNL,AVR", "BESTPOSA", …
	Talker     string `json:"talker,omitempty"`     // "GP", "GN", "BD", …
	Unverified bool   `json:"unverified,omitempty"` // no checksum vouches for the line
}

// Head returns h, so that each type that embeds a Header is a [Sentence].
func (h Header) Head() Header { return h }

// Query asks a device for a sentence. Its Type is "Q" and its Talker is the asker.
//
//	$CCGPQ,GGA
type Query struct {
	Header
	Listener string `json:"listener"`
	Wanted   string `json:"wanted"`
}

// Proprietary is a maker's own $P sentence that this package does not decode.
type Proprietary struct {
	Header
	Maker string `json:"maker"` // the three letters after the P
	Data  string `json:"data"`  // the fields, with their commas
}

// Unknown is any other sentence that this package does not decode.
type Unknown struct {
	Header
	Data string `json:"data"` // the fields, with their commas
}

// Parse decodes one line, with or without its line end, under [Strict].
// A failure is an [*Error].
func Parse(line string) (Sentence, error) {
	return Frame{Text: strings.TrimSpace(line)}.Decode(Strict)
}

// Decode checks the frame and decodes its fields. A failure is an [*Error].
func (fr Frame) Decode(policy Checksums) (Sentence, error) {
	var f fields
	if !f.open(fr, policy) {
		return nil, f.err
	}
	sentence := decodeType(&f)
	if f.err != nil {
		return nil, f.err
	}
	return sentence, nil
}

// open checks a frame and splits it into its fields. It reports whether they are worth decoding.
func (f *fields) open(fr Frame, policy Checksums) bool {
	name := address(fr.Text)
	if name == "" || len(fr.Text) > maxLine {
		f.err, f.vital = fr.namelessError(), true
		return false
	}
	lead := fr.Text[0]
	body, digits, starred := splitChecksum(fr.Text)
	kind, talker := identify(lead, name, body)
	f.header.Type, f.header.Talker, f.isLog = kind, talker, lead == '#'

	isReply := lead == '$' && talker == "" && name[0] != 'P' || lead == '#' && len(digits) == 2
	if !checksumMatches(lead, body, digits, kind == "KSXT" || isReply) {
		excused := kind == "KSXT" && starred && isPlaceholder(digits) || kind == "Q" && !starred
		switch {
		case fr.Cut:
			f.err, f.vital = &Error{Type: kind, Err: ErrCut}, true
			return false
		case policy == Strict && !excused:
			f.err, f.vital = &Error{Type: kind, Err: ErrChecksum}, true
			return false
		}
		f.header.Unverified = true
	}
	f.split(body)
	return true
}

// holds reports whether an opened frame is the $ sentence of that type.
func (f *fields) holds(kind string) bool { return f.header.Type == kind && !f.isLog }

// spoilt reports whether nothing of the sentence can be trusted. In spite of an error, the rest of
// one can be if its checksum is right and its vital fields parse. The fields at fault are then absent.
func (f *fields) spoilt() bool { return f.err != nil && (f.vital || f.header.Unverified) }

// namelessError is for a frame that does not start like a sentence. With a right checksum it is another protocol's, such as AIS.
func (fr Frame) namelessError() *Error {
	if fr.Text == "" || len(fr.Text) > maxLine || !verified(fr.Text) {
		return &Error{Err: ErrCut}
	}
	name, _, _ := strings.Cut(fr.Text, ",")
	return &Error{Field: "name", Value: name[:min(len(name), 16)], Err: ErrField, Verified: true}
}

// identify matches the whole name: $GNGGAH is the second antenna and not GGA,
// and $PASHR,POS is not attitude.
func identify(lead byte, name, body string) (kind, talker string) {
	switch {
	case lead == '#':
	case name == "PTNL" || name == "PASHR":
		if rest := body[len(name):]; len(rest) > 1 && isLetter(rest[1]) {
			subtype, _, _ := strings.Cut(rest[1:], ",")
			return body[:len(name)+1+len(subtype)], ""
		}
	case name[0] == 'P':
	case len(name) == 5 && name[4] == 'Q':
		return "Q", name[:2]
	case len(name) == 5, len(name) == 6 && (name[5] == 'H' || name[5] == '2'):
		return name[2:], name[:2]
	}
	return name, ""
}

// decodeType is a switch and not a table, so that f stays on the stack.
func decodeType(f *fields) Sentence {
	if f.isLog {
		return decodeLogType(f)
	}
	switch f.header.Type {
	case "KSXT":
		return decodeKSXT(f)
	case "GGA":
		return decodeGGA(f)
	case "RMC":
		return decodeRMC(f)
	case "GLL":
		return decodeGLL(f)
	case "VTG":
		return decodeVTG(f)
	case "ZDA":
		return decodeZDA(f)
	case "GSA":
		return decodeGSA(f)
	case "GSV":
		return decodeGSV(f)
	case "GST":
		return decodeGST(f)
	case "DOP":
		return decodeDOP(f)
	case "HDT":
		return decodeHDT(f)
	case "HDM":
		return decodeHDM(f)
	case "THS":
		return decodeTHS(f)
	case "HPR":
		return decodeHPR(f)
	case "ATR":
		return decodeATR(f)
	case "FPD":
		return decodeFPD(f)
	case "CHC":
		return decodeCHC(f)
	case "YBM":
		return decodeYBM(f)
	case "PQTMTAR":
		return decodePQTMTAR(f)
	case "GSI":
		return decodeGSI(f)
	case "HPD":
		return decodeHPD(f)
	case "NTR":
		return decodeNTR(f)
	case "ORI":
		return decodeORI(f)
	case "TRA":
		return decodeTRA(f)
	case "PASHR":
		return decodePASHR(f)
	case "PTNL,AVR":
		return decodeAVR(f)
	case "PTNL,PJK":
		return decodePJK(f)
	case "Q":
		return Query{Header: f.header, Listener: f.text(0)[2:4], Wanted: f.text(1)}
	}
	f.passedOver = true
	if name := f.text(0); name[0] == 'P' {
		return Proprietary{Header: f.header, Maker: name[1:4], Data: f.from(1)}
	}
	return Unknown{Header: f.header, Data: f.from(1)}
}

func decodeLogType(f *fields) Sentence {
	switch f.header.Type {
	case "BESTPOSA":
		return decodeBESTPOSA(f)
	case "HEADINGA":
		return decodeHEADINGA(f)
	case "HEADING3A":
		return decodeHEADING3A(f)
	case "UNIHEADINGA":
		return decodeUNIHEADINGA(f)
	case "PSRVELA":
		return decodePSRVELA(f)
	}
	f.passedOver = true
	return Unknown{Header: f.header, Data: f.from(1)}
}
