package roster

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a column holds.
type role int8

const (
	noRole role = iota
	idRole
	serialRole
	nameRole
	idTypeRole
)

// heading is what the text of a header means. Of two with one role, the lower rank wins.
type heading struct {
	role role
	rank int8
}

// headings holds the usual headers, best first. A bare "ID" comes last, because it is often a row number.
var headings = rankHeadings(map[role]string{
	idRole: `身份证明号码 身份证号码 身份证号 身份证明号 身份证件号码 公民身份号码 居民身份证号码 居民身份证号 证件号码 证件号 身份证 SFZMHM
		CANDIDATEID IDNUMBER IDNO IDCARDNUMBER IDCARDNO IDCARD IDENTITYNUMBER IDENTITYCARDNUMBER NATIONALID RESIDENTID ID`,
	serialRole: `考试流水号 流水号 业务流水号 流水号码 考试流水 LSH
		SERIAL SERIALNUMBER SERIALNO EXAMSERIAL EXAMSERIALNUMBER EXAMSERIALNO`,
	nameRole:   `姓名 名字 XM NAME CANDIDATENAME FULLNAME 考生 学员 CANDIDATE`,
	idTypeRole: `身份证明名称 身份证明类型 身份证明种类 证件类型 证件种类 证件名称 证件类别 SFZMMC IDTYPE DOCUMENTTYPE`,
})

var bareID = headings["ID"]

// staffWords mark a column about somebody who is not a candidate.
var staffWords = strings.Fields(`教练 考官 考试员 监考 安全员 操作员 经办 代理 联系人 监护
	COACH INSTRUCTOR EXAMINER INVIGILATOR OPERATOR AGENT GUARDIAN`)

func rankHeadings(texts map[role]string) map[string]heading {
	all := map[string]heading{}
	for role, list := range texts {
		for rank, text := range strings.Fields(list) {
			all[text] = heading{role, int8(rank)}
		}
	}
	return all
}

// headingOf looks past a remark in brackets, punctuation and the words for "candidate's".
func headingOf(tidy string) heading {
	if open, end := strings.Index(tidy, "("), strings.LastIndex(tidy, ")"); open >= 0 && open < end {
		tidy = tidy[:open] + tidy[end+1:]
	}
	text := lettersAndDigits(tidy)
	for _, whose := range []string{"考生", "学员"} {
		if rest, ok := strings.CutPrefix(text, whose); ok && rest != "" {
			return headings[rest]
		}
	}
	return headings[text]
}

func lettersAndDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || isDigit(r) {
			return r
		}
		return -1
	}, text)
}

func (c cell) isAboutStaff() bool {
	return slices.ContainsFunc(staffWords, func(word string) bool { return strings.Contains(c.tidy, word) })
}
