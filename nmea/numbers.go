package nmea

import "strconv"

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseDecimal takes a sign, digits and a point: no exponent, NaN or Inf.
// Up to 15 digits, one division gives the same result as strconv, sooner.
func parseDecimal(text string) (float64, bool) {
	at := 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		at++
	}
	var mantissa int64
	first, decimals := at, 0
	for ; at < len(text) && isDigit(text[at]); at++ {
		mantissa = mantissa*10 + int64(text[at]-'0')
	}
	digits := at - first
	if at < len(text) && text[at] == '.' {
		decimals = len(text) - at - 1
		for at++; at < len(text) && isDigit(text[at]); at++ {
			mantissa = mantissa*10 + int64(text[at]-'0')
		}
	}
	switch digits += decimals; {
	case at < len(text) || digits == 0:
		return 0, false
	case digits >= len(powersOfTen):
		v, err := strconv.ParseFloat(text, 64)
		return v, err == nil
	case text[0] == '-':
		mantissa = -mantissa
	}
	if decimals == 0 {
		return float64(mantissa), true
	}
	return float64(mantissa) / powersOfTen[decimals], true
}

// parseDigits takes one to nine digits and nothing else.
func parseDigits(text string) (n int, ok bool) {
	if len(text) > 9 {
		return 0, false
	}
	for i := range len(text) {
		if !isDigit(text[i]) {
			return 0, false
		}
		n = n*10 + int(text[i]-'0')
	}
	return n, text != ""
}
