package parcel

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/format/gnsslog"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// The first release packed both parcels in testdata. The session has 15 points (one
// unverified, one with an assumed date, five composed), an event, a mark, and the score
// 90 corrected to 80. The removal is of that session.
var (
	releasedSession = Must(os.ReadFile("testdata/released-session.zst"))
	releasedRemoval = Must(os.ReadFile("testdata/released-removal.zst"))
	releasedCar     = Sender{Vehicle: "01", Signers: []string{releasedSigner}}
	releasedChain   = []exam.Link{
		{Signer: releasedSigner, Sequence: 1, SHA256: firstSeal},
		{Signer: releasedSigner, Sequence: 2, SHA256: secondSeal, Previous: firstSeal},
		{Signer: releasedSigner, Sequence: 3, SHA256: removalSeal, Previous: secondSeal},
	}
)

const (
	releasedSigner = "MCowBQYDK2VwAyEAMpgH+cbp4NUnVvgK2Aybnj0TIvYTV1eREbeVSJDWyTg="
	firstSeal      = "6bcb4782b4a1a999d76be062345b69ef8147c0c568e1bc3f76887abf2b0dca27"
	secondSeal     = "72793895b71e4afb30df5a256d8cc86ac115e755c7c291d15d436f2d196004f2"
	removalSeal    = "17242da856b1fb074626527eee4d999b398daf3046131545bd43046d73f0f044"
)

func parcelOf(packed []byte) Parcel {
	return Parcel{io.NewSectionReader(bytes.NewReader(packed), 0, int64(len(packed)))}
}

func unpacked(packed []byte) []byte {
	r := Must(zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1)))
	defer r.Close()
	return Must(io.ReadAll(r))
}

func packSession(t testing.TB, a *archive.Archive, id uuid.UUID, withTrack bool) ([]byte, error) {
	record, err := a.DB.Record(t.Context(), id)
	if err != nil {
		return nil, err
	}
	return OfRecord(t.Context(), a, record, Extras{Track: withTrack})
}

// inFormat2 returns a released parcel's lines with today's number, which is all that has changed for such an exam.
func inFormat2(packed []byte) []byte {
	return bytes.Replace(unpacked(packed), []byte(`{"format":1,`), []byte(`{"format":2,`), 1)
}

// trackIn returns all the points and raw bytes that verified contents hold.
func trackIn(t *testing.T, c Contents) (points []exam.Point, raw []byte) {
	t.Helper()
	OK(t, c.Delivery.Batches(func(b *exam.Batch) error {
		if len(b.Raw) > 0 {
			Equal(t, "where the raw bytes go", b.RawStart, int64(len(raw)))
		}
		points, raw = append(points, b.Points...), append(raw, b.Raw...)
		return nil
	}))
	return points, raw
}

func TestAReleasedSessionVerifiesWithTheSameContents(t *testing.T) {
	contents := Must(parcelOf(releasedSession).Verify(releasedCar))
	d := contents.Delivery
	Equal(t, "candidate", d.Session.Candidate, First)
	Equal(t, "file", d.Session.FileName, "999999199001010016-0260105000001-01-80.txt")
	Equal(t, "events", d.Events, []exam.Event{{Kind: exam.EventStart, At: d.Session.StartedAt, Detail: "tester"}})
	Equal(t, "marks", d.Marks, []exam.Mark{{Kind: exam.Deduction, Code: "20101", Label: "stalled", Deduction: 10, At: Start}})
	Equal(t, "links", d.Links, releasedChain[:2])
	Equal(t, "fingerprints", d.Prints, []int64{
		4989143740782482006, 836459700344385752, 2424697090031396169, 7746204227990166563,
		175971589790835052, 5212445948105545307, 3539991136541306879, 1214444175735498120,
	})

	points, raw := trackIn(t, contents)
	var lines []byte
	for i, p := range points {
		lines = append(lines, p.Line+"\r\n"...)
		Equal(t, fmt.Sprint("the flags of point ", i), []bool{p.Unverified, p.DateAssumed, p.Composed}, []bool{i == 1, i == 2, i >= 10})
	}
	Equal(t, "track", seal.Hash(lines), "8145611a6236bbf2407c91146a686c56028757692bb9ea4ee8a9227179f171d6")
	Equal(t, "raw bytes", seal.Hash(raw), "31770951bf57b9e3a4ece26e3760e1375d082b156747fe3d8a892d41860a9775")
}

func TestAReleasedRemovalVerifiesWithTheSameContents(t *testing.T) {
	contents := Must(parcelOf(releasedRemoval).Verify(releasedCar))
	Equal(t, "delivery", contents.Delivery, nil)
	Equal(t, "links", append(contents.Removed, contents.Removal.Link), releasedChain)
}

// The compressed bytes may change with the library, so the lines are compared.
func TestPackingGivesTheReleasedLines(t *testing.T) {
	t.Run("a session", func(t *testing.T) {
		a := rig.Archive(t, archive.Config{})
		d := Must(parcelOf(releasedSession).Verify(releasedCar)).Delivery
		Must(a.Receive(t.Context(), *d))
		Equal(t, "lines", unpacked(Must(packSession(t, a, d.Session.ID, true))), inFormat2(releasedSession))
	})
	t.Run("a removal", func(t *testing.T) {
		removal := Must(parcelOf(releasedRemoval).Verify(releasedCar)).Removal
		Equal(t, "lines", unpacked(Must(OfRemoval(removal))), inFormat2(releasedRemoval))
	})
}

func TestASessionIsPackedOnceItIsSettled(t *testing.T) {
	a := rig.Archive(t, archive.Config{})
	s := rig.Stored(t, a, rig.Exam{})
	refused := func(t *testing.T, id uuid.UUID, want string) {
		t.Helper()
		_, err := packSession(t, a, id, true)
		Contains(t, fmt.Sprint(err), want)
	}
	t.Run("not if it is unknown", func(t *testing.T) {
		_, err := packSession(t, a, uuid.New(), true)
		Equal(t, "code", exam.CodeOf(err), exam.NotFound)
	})
	t.Run("not before its summary", func(t *testing.T) { refused(t, s.ID, "no summary yet") })
	t.Run("without its track, and before its score", func(t *testing.T) {
		settled := Must(a.Settle(t.Context(), s.ID))
		packed := Must(packSession(t, a, s.ID, false))
		d := Must(parcelOf(packed).Verify(Sender{Vehicle: "01", Signers: []string{a.Key.Signer()}})).Delivery
		Equal(t, "session", d.Session, settled)
		Equal(t, "it offers a track", d.Batches != nil, false)
		Equal(t, "lines", bytes.Count(unpacked(packed), []byte("\n")), 1)
	})
	t.Run("not between a score and its seal", func(t *testing.T) {
		OK(t, a.DB.Revise(t.Context(), s.ID, exam.Revision{Score: new(90), Actor: "tester", At: Start}))
		refused(t, s.ID, "not yet sealed")
	})
}

func TestAPointsCorrectedDateReachesTheCentre(t *testing.T) {
	a := rig.Archive(t, archive.Config{})
	behind := rig.Exam{Start: Start.AddDate(0, 0, -1024*7)}
	foreign := archive.Foreign{FileName: "A1-1-01-90.txt", Open: archive.InMemory(behind.Stream()), Options: gnsslog.Options{Date: Start}}
	s, _, err := a.Import(t.Context(), foreign, "tester")
	OK(t, err)
	contents := Must(parcelOf(Must(packSession(t, a, s.ID, true))).Verify(Sender{Vehicle: "01", Signers: []string{a.Key.Signer()}}))
	points, _ := trackIn(t, contents)
	Equal(t, "time", points[0].Time.Value.UTC, Start)
	Contains(t, points[0].Line, "$KSXT,20060522")
}

func TestAParcelHoldsNoSealThatComesLaterInTheChain(t *testing.T) {
	record := Must(parcelOf(releasedSession).Verify(releasedCar)).Delivery.Record
	for name, c := range map[string]struct {
		signer    string
		sequence  int64
		revisions int
	}{
		"the score's": {releasedSigner, 1, 1}, "the correction's": {releasedSigner, 2, 2}, "an earlier key's": {"earlier", 9, 0}, "a later key's": {"later", 1, 2},
	} {
		Equal(t, name, len(UpTo(record, []string{"earlier", releasedSigner, "later"}, c.signer, c.sequence).Revisions), c.revisions)
	}
}

func TestTheFirstReleasesEventForEachDamagedEpochIsFolded(t *testing.T) {
	events := slices.Concat(slices.Repeat([]exam.Event{{Kind: exam.EventDamage, Count: 2}}, 3*maxDamage), []exam.Event{{Kind: exam.EventStop}})
	folded := foldDamage(events)
	Equal(t, "events", len(folded), maxDamage+1)
	Equal(t, "the last two", folded[maxDamage-1:], []exam.Event{{Kind: exam.EventDamage, Count: 2 + 4*maxDamage}, {Kind: exam.EventStop}})
}

// Twins trade their IDs when one is moved, so the points that were read may be the other's.
func TestASessionThatIsMovedWhileItIsPackedGivesNoParcel(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	id := rig.Settled(t, a, rig.Exam{}).ID
	before := Must(a.DB.Record(t.Context(), id))
	Must(a.Move(t.Context(), id, Second, "li", Start))
	_, err := OfRecord(t.Context(), a, before, Extras{Track: true})
	Equal(t, "a moved one", err, ErrRenamed)

	before.Session.ID = uuid.New()
	_, err = OfRecord(t.Context(), a, before, Extras{Track: true})
	Equal(t, "one that has left its ID", err, ErrRenamed)
}
