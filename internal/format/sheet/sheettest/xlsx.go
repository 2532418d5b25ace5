// Package sheettest writes workbooks for tests, including ones that no spreadsheet would write.
package sheettest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	. "examtrack/internal/testkit"
)

const (
	mainSpace = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	linkSpace = ` xmlns="http://schemas.openxmlformats.org/package/2006/relationships"`
	linkTypes = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
)

// XLSXParts returns the parts of a workbook whose sheets S1, S2 and so on hold the given rows in XML.
func XLSXParts(sheets ...string) map[string]string {
	parts := map[string]string{}
	var list, links strings.Builder
	for i, rows := range sheets {
		fmt.Fprintf(&list, `<sheet name="S%d" r:id="r%[1]d"/>`, i+1)
		fmt.Fprintf(&links, `<Relationship Id="r%d" Target="worksheets/sheet%[1]d.xml"/>`, i+1)
		parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = "<worksheet" + mainSpace + "><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = "<workbook" + mainSpace + ` xmlns:r="` + linkTypes + `"><sheets>` + list.String() + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships" + linkSpace + ">" + links.String() + "</Relationships>"
	parts["_rels/.rels"] = "<Relationships" + linkSpace + `><Relationship Id="r1" Target="xl/workbook.xml" Type="` + linkTypes + `/officeDocument"/></Relationships>`
	return parts
}

// XLSX returns a workbook whose sheets hold the given rows in XML.
func XLSX(sheets ...string) []byte { return Zip(XLSXParts(sheets...)) }

// XLSXWith is [XLSX] with one part added or replaced.
func XLSXWith(part, content string, sheets ...string) []byte {
	parts := XLSXParts(sheets...)
	parts[part] = content
	return Zip(parts)
}

// XLSXRows turns lines of texts with commas between them into rows in XML.
func XLSXRows(lines string) string {
	var rows strings.Builder
	for line := range strings.Lines(lines) {
		rows.WriteString("<row>")
		for text := range strings.SplitSeq(strings.TrimSpace(line), ",") {
			fmt.Fprintf(&rows, `<c t="inlineStr"><is><t>%s</t></is></c>`, text)
		}
		rows.WriteString("</row>")
	}
	return rows.String()
}

// Zip packs parts by their names.
func Zip(parts map[string]string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		Must(Must(archive.Create(name)).Write([]byte(parts[name])))
	}
	if err := archive.Close(); err != nil {
		panic(err)
	}
	return file.Bytes()
}
