package archive

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// exportOrphans writes the sealed files in the exports folder whose exam the database cannot give, and names each.
func (a *Archive) exportOrphans(ctx context.Context, written map[string]bool, drawings map[seal.Drawing]bool, write func(file, time.Time) error) (problems Incomplete, err error) {
	err = fs.WalkDir(os.DirFS(a.Data.Exports()), ".", func(name string, _ fs.DirEntry, walkErr error) error {
		stem, isSeal := strings.CutSuffix(name, seal.Ending)
		if walkErr != nil || !isSeal || written[name] || strings.HasPrefix(name, removalsFolder) {
			return ctx.Err()
		}
		content, st, isOrphan := a.orphanAt(ctx, name)
		if !isOrphan {
			return ctx.Err()
		}
		problems = append(problems, fmt.Sprintf("the database cannot give the exam %s with serial number %s; its files in exports are given as they are",
			st.Session.ID, st.Session.Serial))
		noteDrawings(drawings, content)
		r := st.Revision(content)
		r.Path = stem
		for _, each := range filesOf(r, a.exportedTrack([]exam.Revision{r}, st.TrackSHA256)) {
			if err := write(each, r.At); err != nil {
				return err
			}
		}
		return nil
	})
	return problems, err
}

// orphanAt passes over a seal that is no good, and one that was made while the export ran.
func (a *Archive) orphanAt(ctx context.Context, name string) (content []byte, st seal.Statement, isOrphan bool) {
	content, _ = a.readSeal(name) // the survey raises the alarm for one that cannot be read
	st, err := seal.Open(content)
	if err != nil || st.Session == nil {
		return nil, st, false
	}
	trusted, _ := a.trustedFor(st.Session.Vehicle) // the exams before it have met the same failure
	_, err = a.DB.Record(ctx, st.Session.ID)
	return content, st, err != nil && slices.Contains(trusted, st.Signer)
}
