package roster

import (
	"regexp"
	"slices"
	"strings"

	"examtrack/exam"
)

// The usual headers, best first, as headerOf leaves them. A bare "ID" comes last,
// because it is often a row number.
var (
	idHeaders = strings.Fields(`身份证明号码 身份证号码 身份证号 身份证明号 身份证件号码 公民身份号码 居民身份证号码 居民身份证号 证件号码 证件号 身份证 SFZMHM
		CANDIDATEID IDNUMBER IDNO IDCARDNUMBER IDCARDNO IDCARD IDENTITYNUMBER IDENTITYCARDNUMBER NATIONALID RESIDENTID ID`)
	serialHeaders = strings.Fields(`考试流水号 流水号 业务流水号 流水号码 考试流水 LSH
		SERIAL SERIALNUMBER SERIALNO EXAMSERIAL EXAMSERIALNUMBER EXAMSERIALNO`)
	nameHeaders   = strings.Fields(`姓名 名字 XM NAME CANDIDATENAME FULLNAME 考生 学员 CANDIDATE`)
	idTypeHeaders = strings.Fields(`身份证明名称 身份证明类型 身份证明种类 证件类型 证件种类 证件名称 证件类别 SFZMMC IDTYPE DOCUMENTTYPE`)

	decoration = regexp.MustCompile(`\(.*\)|[^\pL\d]`)
)

type columns struct{ id, serial, name, idType int }

func headerOf(c cell) string {
	text := decoration.ReplaceAllString(c.tidy(), "")
	for _, whose := range []string{"考生", "学员"} {
		if rest, ok := strings.CutPrefix(text, whose); ok && rest != "" {
			return rest
		}
	}
	return text
}

func columnsOf(r row) columns {
	headers := make([]string, len(r.cells))
	for i, c := range r.cells {
		headers[i] = headerOf(c)
	}
	find := func(names []string) int {
		for _, name := range names {
			if at := slices.Index(headers, name); at >= 0 {
				return at
			}
		}
		return -1
	}
	return columns{find(idHeaders), find(serialHeaders), find(nameHeaders), find(idTypeHeaders)}
}

func isHeader(r row) bool {
	at := columnsOf(r)
	return at.id >= 0 && at.serial >= 0
}

func idType(text string) exam.IDType {
	text = exam.Tidy(text)
	switch {
	case slices.Contains([]string{"", "A", "身份证", "IDCARD", "ID"}, text), strings.Contains(text, "居民身份证"), strings.HasPrefix(text, "RESIDENT"):
		return exam.Resident
	default:
		return exam.Other
	}
}
