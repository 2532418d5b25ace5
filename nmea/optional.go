package nmea

import "encoding/json"

// Optional is a field that a receiver may leave empty. Absent is not zero: an
// empty heading is no heading, while 0° is north. In JSON, absent is null.
type Optional[T any] struct {
	Value T
	Valid bool
}

// Some returns an Optional that holds v.
func Some[T any](v T) Optional[T] { return Optional[T]{Value: v, Valid: true} }

// Get returns the value and whether there is one.
func (o Optional[T]) Get() (T, bool) { return o.Value, o.Valid }

// MarshalJSON implements [json.Marshaler].
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if !o.Valid {
		return []byte("null"), nil
	}
	return json.Marshal(o.Value)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (o *Optional[T]) UnmarshalJSON(data []byte) error {
	*o = Optional[T]{Valid: string(data) != "null"}
	if !o.Valid {
		return nil
	}
	return json.Unmarshal(data, &o.Value)
}

func (o Optional[T]) or(other Optional[T]) Optional[T] {
	if o.Valid {
		return o
	}
	return other
}

func scaled(o Optional[float64], factor float64) Optional[float64] {
	o.Value *= factor
	return o
}
