package web

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"examtrack/exam"
	"examtrack/internal/review"
)

// finding puts a finding in plain words.
func (t texts) finding(f exam.Finding) string {
	for _, key := range []string{string(f.Kind) + "." + f.Detail, string(f.Kind)} {
		if text, err := t.say("finding."+key+".text", f.DurationS, f.Count, t.actor(f.Detail)); err == nil {
			return text
		}
	}
	return f.Message
}

// findingName is for lists. In English the name is also a sentence's lead, and so ends in a full stop.
func (t texts) findingName(kind exam.FindingKind) string {
	return strings.TrimSuffix(cmp.Or(t["finding."+string(kind)], string(kind)), ".")
}

// flag gives the figures behind a flag.
func (t texts) flag(f review.Flag) string {
	key := "flag." + string(f.Kind)
	switch {
	case f.Kind == review.Incomplete && f.Detail != "":
		return t.findingName(exam.FindingKind(f.Detail))
	case f.Kind == review.ReplayedTrack && f.OtherVehicle == "":
		key += ".gone"
	case f.Detail != "":
		key += "." + f.Detail
	}
	text, _ := t.say(key+".text", f.Value, f.Expected, cmp.Or(f.OtherVehicle, f.Item, t["flag.unnamed_item"])) // a test holds every kind against the texts
	return text
}

// actor translates the names in brackets, such as (kiosk), which no account can have.
func (t texts) actor(name string) string { return cmp.Or(t["actor."+name], name) }

// asLogged is the reverse of actor and detail, for what is typed into a filter. It looks among the keys with those prefixes.
func (t texts) asLogged(typed string, prefixes ...string) string {
	bare := func(text string) string { return strings.Trim(text, "()（） ") }
	for _, key := range slices.Sorted(maps.Keys(t)) {
		for _, prefix := range prefixes {
			logged, isOurs := strings.CutPrefix(key, prefix)
			if isOurs && bare(t[key]) != bare(logged) && strings.EqualFold(bare(t[key]), bare(typed)) {
				return logged
			}
		}
	}
	return strings.TrimSpace(typed)
}

// detail translates our own words in an entry of the audit log. What users typed stays as it is.
func (t texts) detail(e exam.AuditEntry) string {
	switch e.Action {
	case "user_add", "token_add", "role":
		if name, role, ok := strings.Cut(strings.TrimSuffix(e.Detail, ")"), " ("); ok {
			return name + " (" + cmp.Or(t["role."+role], role) + ")"
		}
	case "alarm", "seen":
		if kind, message, _ := strings.Cut(e.Detail, ": "); t["notice."+kind] != "" {
			return t["notice."+kind] + ": " + message
		}
	case "download":
		what, search, _ := strings.Cut(e.Detail, " ")
		return strings.TrimSpace(cmp.Or(t["downloaded."+what], what) + " " + search)
	}
	return e.Detail
}

func (t texts) action(name string) string { return cmp.Or(t["action."+name], name) }

// actions returns the names of all that the audit log notes, in the order of their words.
func (t texts) actions() (names []string) {
	for key := range t {
		if name, isAction := strings.CutPrefix(key, "action."); isAction {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(t.action(a), t.action(b)) })
	return names
}

// state tells a cancelled exam from one that was voided with its score.
func (t texts) state(s exam.Session) string {
	if s.IsCancelled() {
		return t["session.cancelled"]
	}
	return t["session."+string(s.State)]
}
