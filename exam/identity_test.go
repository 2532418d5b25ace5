package exam_test

import (
	"errors"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestIdentitiesAreTidied(t *testing.T) {
	got := Must(exam.Candidate{CandidateID: " ９９９９９９ 19900101 018ｘ\u200b", Serial: "00ab\u300012", Name: " 示例  甲 "}.Tidy())
	Equal(t, "candidate", got, exam.Candidate{CandidateID: "99999919900101018X", IDType: exam.Resident, Serial: "00AB12", Name: "示例 甲"})
	Equal(t, "old ID", Must(exam.Candidate{CandidateID: "999999900101001", Serial: "1"}.Tidy()).CandidateID, "999999900101001")
	Equal(t, "other", Must(exam.Candidate{CandidateID: "军字e123", IDType: "other", Serial: "1"}.Tidy()).CandidateID, "军字E123")
	Equal(t, "plate", Must(exam.TidyVehicle("皖a 0001学")), "皖A0001学")
}

func TestWrongIdentitiesNameFieldAndReason(t *testing.T) {
	id := First.CandidateID
	for want, c := range map[string]exam.Candidate{
		"candidate_id required":           {Serial: "1"},
		"candidate_id check_character":    {CandidateID: id[:17] + "7", Serial: "1"},
		"candidate_id id_length":          {CandidateID: id[:17], Serial: "1"},
		"candidate_id id_digits":          {CandidateID: "X" + id[1:], Serial: "1"},
		"candidate_id hyphen":             {CandidateID: "E－1", IDType: exam.Other, Serial: "1"},
		"candidate_id characters_chinese": {CandidateID: "../x", IDType: exam.Other, Serial: "1"},
		"id_type id_type":                 {CandidateID: id, IDType: "passport", Serial: "1"},
		"serial hyphen":                   {CandidateID: id, Serial: "1-2"},
		"serial characters":               {CandidateID: id, Serial: "流水1"},
		"serial too_long":                 {CandidateID: id, Serial: strings.Repeat("1", 33)},
		"name control_character":          {CandidateID: id, Serial: "1", Name: "a\x00"},
	} {
		t.Run(want, func(t *testing.T) {
			_, err := c.Tidy()
			wrong, _ := errors.AsType[*exam.Error](err)
			Equal(t, "error", wrong.Field+" "+wrong.Reason, want)
			Equal(t, "the message holds the ID", strings.Contains(wrong.Message, id[:17]), false)
		})
	}
}

func TestScores(t *testing.T) {
	for text, want := range map[string]int{"0": 0, "100": 100, "９ ０": 90, "80.0": 80} {
		Equal(t, text, Must(exam.ParseScore(text)), want)
	}
	for _, text := range []string{"", "-1", "101", "89.5", "1e2", "ninety", "99999999999999999999"} {
		_, err := exam.ParseScore(text)
		Equal(t, text, exam.CodeOf(err), exam.Invalid)
	}
}

func TestMaskID(t *testing.T) {
	Equal(t, "resident", exam.MaskID(First.CandidateID), "9999**********0016")
	Equal(t, "short", exam.MaskID("军字1"), "***")
}
