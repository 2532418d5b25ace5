package web

import (
	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/format/workbook"
)

// zonedTime is a time in a workbook.
const zonedTime = "2006-01-02 15:04:05 -07:00"

var errTooManyRows = exam.Errorf(exam.TooLarge, "too_many_rows", "a workbook takes up to %d rows; choose fewer days", maxBookRows)

func (s *server) downloadAudit(c *gin.Context) error {
	t := s.texts[languageOf(c)]
	filter, err := s.auditFilter(c)
	if err != nil {
		return err
	}
	release, err := s.claimDownload()
	if err != nil {
		return err
	}
	defer release()
	book := workbook.New()
	defer book.Close()
	sheet, err := book.AddSheet(t["page.audit"], t.columns(28, 100, "time", "actor", "audit.address", "action", "field.session", "detail"))
	for rows, cursor := 0, int64(0); err == nil; {
		var entries []exam.AuditEntry
		entries, cursor, err = s.db.SearchAudit(c.Request.Context(), filter, cursor)
		for _, e := range entries {
			if err == nil {
				err = sheet.AddRow(e.At.In(s.Archive.Zone).Format(zonedTime), t.actor(e.Actor), e.Address, t.action(e.Action), e.Session, t.detail(e))
			}
		}
		if rows += len(entries); rows > maxBookRows {
			return errTooManyRows
		}
		if cursor == 0 {
			break
		}
	}
	if err != nil {
		return err
	}
	s.audit(c, "download", "", describeSearch(c, "audit"))
	return book.Write(attach(c, "examtrack-audit-"+s.stamp()+".xlsx", workbook.MediaType))
}
