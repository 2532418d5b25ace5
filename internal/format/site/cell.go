package site

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/width"
)

var (
	decimal     = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?$`)
	sexagesimal = regexp.MustCompile(`^(\d{1,3})\s*[°度:]\s*([0-5]?\d)\s*['′’分:]\s*([0-5]?\d(?:\.\d+)?)\s*(?:["″”秒]|'')?$`)
	spellings   = strings.NewReplacer(",", ".", "−", "-")
)

// numberIn reads a number as people type it: in either width, and with a point or a comma.
func numberIn(text string) (value float64, isNumber bool) {
	text = spellings.Replace(width.Fold.String(text))
	if !decimal.MatchString(text) {
		return 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil
}

// degreesIn also reads degrees, minutes and seconds, and the marks for east and north.
func degreesIn(text string) (value float64, isNumber bool) {
	text = strings.Trim(width.Fold.String(text), "EN° '")
	parts := sexagesimal.FindStringSubmatch(text)
	if parts == nil {
		return numberIn(text)
	}
	for i, perDegree := range []float64{1, 60, 3600} {
		part, _ := numberIn(parts[i+1]) // the pattern has matched a number
		value += part / perDegree
	}
	return value, true
}

// cellName returns a cell's place as a spreadsheet writes it, such as B12 or 坡道!B12.
func cellName(sheetName string, column, row int) string {
	letters, _ := excelize.ColumnNumberToName(column + 1) // no sheet that is read has more columns than Excel
	if sheetName == "" {
		return fmt.Sprint(letters, row)
	}
	return fmt.Sprintf("%.40s!%s%d", sheetName, letters, row)
}
