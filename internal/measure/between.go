package measure

import "examtrack/internal/measure/plane"

// leastBetween returns how near a part may have come to a line's middle between two poses, had each of its points gone straight.
// That is no measure, and only ever casts doubt on one. It returns withinM if nothing is nearer.
func leastBetween(before, p *placed, part Part, pieces []nearPiece, withinM float64) float64 {
	from, to := before.body, p.body
	if part == Wheel {
		from, to = before.wheels, p.wheels
	}
	for i := range from {
		path := plane.Segment{A: from[i], B: to[i]}
		box := path.Box()
		for _, each := range pieces {
			if each.box.Near(box, withinM) {
				withinM = min(withinM, path.To(each.Segment))
			}
		}
	}
	if part == Wheel {
		return withinM
	}
	// As the car sees it, a line's end moves too, and may pass a corner of the body.
	for _, end := range pieces[0].line.ends {
		path := plane.Segment{A: p.onGround(before.seen(end)), B: end}
		box := path.Box()
		for i, edgeBox := range p.edgeBoxes {
			if edgeBox.Near(box, withinM) {
				withinM = min(withinM, path.To(p.body.Edge(i)))
			}
		}
	}
	return withinM
}
