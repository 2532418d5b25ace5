package review

import (
	"math"
	"slices"
	"sort"
	"unique"
)

const (
	dayMS = 86_400_000
	// A day's exams are compared with those of so many days on either side: a week in all.
	daysAround = 3
	// enough values make a median that can be relied on.
	enough = 20
	// Where a week has too few, the nearest of so many more exams are added.
	mostAdded = 2000
)

// A Day counts days since 1970 in UTC. It only groups exams that are compared alike, so no zone is needed.
type Day int64

// DayOf returns the day of an exam.
func DayOf(e *Exam) Day { return Day(math.Floor(float64(e.StartMS) / dayMS)) }

// Norms say what is usual around one day.
type Norms struct {
	times, distances map[unique.Handle[string]]norm // by the topic's item
	fromMS, toMS     int64                          // an exam that starts outside these has no bearing on them
}

// A topic is one thing that exams are compared in.
type topic struct {
	item unique.Handle[string]
	// isDistance is of the passed exams that begin with the item, or with no item of all passed exams. Otherwise it is the item's time.
	isDistance bool
}

type norm struct {
	median       float64
	count, still int
}

// eachValue visits what an exam is compared in.
func (e *Exam) eachValue(passMark int, visit func(about topic, value float32, isStill bool)) {
	for _, item := range e.Items {
		visit(topic{item: item.Name}, item.Seconds, item.IsStill)
	}
	if !e.Passed(passMark) || e.Unreadable {
		return
	}
	visit(topic{isDistance: true}, e.DistanceM, false)
	if len(e.Items) > 0 {
		visit(topic{item: e.Items[0].Name, isDistance: true}, e.DistanceM, false)
	}
}

// sample gathers the values of one topic.
type sample struct {
	values []float32
	still  int
}

// NormsAround returns the norms for the exams of a day. all is the archive, in the order of [ByStart].
func NormsAround(day Day, all []*Exam, passMark int) *Norms {
	at := func(day Day) int { return sort.Search(len(all), func(i int) bool { return DayOf(all[i]) >= day }) }
	samples := map[topic]*sample{}
	for _, e := range all[at(day):at(day+1)] {
		e.eachValue(passMark, func(about topic, _ float32, _ bool) {
			if samples[about] == nil {
				samples[about] = &sample{}
			}
		})
	}

	lacking, isWidening := len(samples), false
	add := func(about topic, value float32, isStill bool) {
		s := samples[about]
		if s == nil || isWidening && len(s.values) > enough {
			return
		}
		if s.values = append(s.values, value); len(s.values) == enough+1 { // one of them may be the exam that is judged
			lacking--
		}
		if isStill {
			s.still++
		}
	}
	take := func(e *Exam) {
		if !e.IsVoid() {
			e.eachValue(passMark, add)
		}
	}
	from, to := at(day-daysAround), at(day+daysAround+1)
	for _, e := range all[from:to] {
		take(e)
	}
	isWidening = true
	noonMS := int64(day)*dayMS + dayMS/2
	for added := 0; lacking > 0 && added < mostAdded && to-from < len(all); added++ {
		if to == len(all) || from > 0 && noonMS-all[from-1].StartMS < all[to].StartMS-noonMS {
			from--
			take(all[from])
		} else {
			take(all[to])
			to++
		}
	}
	return normsOf(samples, all, from, to)
}

func normsOf(samples map[topic]*sample, all []*Exam, from, to int) *Norms {
	n := &Norms{times: map[unique.Handle[string]]norm{}, distances: map[unique.Handle[string]]norm{}, fromMS: math.MinInt64, toMS: math.MaxInt64}
	if from > 0 {
		n.fromMS = all[from-1].StartMS
	}
	if to < len(all) {
		n.toMS = all[to].StartMS
	}
	for about, s := range samples {
		if len(s.values) == 0 {
			continue
		}
		slices.Sort(s.values)
		count, norms := len(s.values), n.times
		if about.isDistance {
			norms = n.distances
		}
		norms[about.item] = norm{median: float64(s.values[(count-1)/2]+s.values[count/2]) / 2, count: count, still: s.still}
	}
	return n
}

// DependOn reports whether the norms may change if that exam comes, goes or changes.
func (n *Norms) DependOn(e *Exam) bool { return e.StartMS >= n.fromMS && e.StartMS <= n.toMS }

// distanceFor returns how far the passed exams around e drive. Subjects differ in length and in their
// items, so those that begin with the same item come first.
func (n *Norms) distanceFor(e *Exam) (metres float64, known bool) {
	if len(e.Items) > 0 {
		if alike := n.distances[e.Items[0].Name]; alike.count > enough {
			return alike.median, true
		}
	}
	all := n.distances[unique.Handle[string]{}]
	return all.median, all.count > enough
}
