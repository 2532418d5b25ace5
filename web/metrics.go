package web

import (
	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
)

// metrics tells of machines and never of people: no ID, name, serial number or position.
func (s *server) metrics() func(*gin.Context) error {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		unchecked(s.station.collectMetrics))
	handler := promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true})
	return func(c *gin.Context) error {
		handler.ServeHTTP(c.Writer, c.Request)
		return nil
	}
}

// unchecked is a collector that declares no metrics in advance, because a centre's cars come and go.
type unchecked func(chan<- prometheus.Metric)

func (unchecked) Describe(chan<- *prometheus.Desc)       {}
func (u unchecked) Collect(out chan<- prometheus.Metric) { u(out) }

func collectCentre(out chan<- prometheus.Metric, st centre.Status) {
	gauge := func(name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("examtrack_"+name, help, nil, labels), prometheus.GaugeValue, value)
	}
	gauge("centre_alarms", "Alarms of the centre itself.", float64(len(st.Alarms)), nil)
	gauge("centre_disk_free_bytes", "Free space in the centre's data folder.", float64(st.Disk.FreeBytes), nil)
	for _, c := range st.Cars {
		gauge("stale", "1 if the car has gone quiet.", oneIf(c.Stale), prometheus.Labels{"vehicle": c.Vehicle})
		if !c.Stale {
			collectCar(out, *c.Status)
		}
	}
}

func collectCar(out chan<- prometheus.Metric, st car.Status) {
	add := func(kind prometheus.ValueType, name, help string, value float64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("examtrack_"+name, help, []string{"vehicle"}, nil), kind, value, st.Vehicle)
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	var quality, points float64
	if st.Receiver.Point != nil {
		quality = float64(st.Receiver.Point.Quality)
	}
	if st.Session != nil {
		points = float64(st.Session.Points)
	}
	add(gauge, "receiver_connected", "1 if the source is open.", oneIf(st.Receiver.Connected))
	add(gauge, "receiver_rate_hz", "Points a second, by satellite time.", st.Receiver.RateHz)
	add(gauge, "receiver_quality", "0 unknown, 1 none, 2 estimated, 3 single, 4 differential, 5 RTK float, 6 RTK fixed.", quality)
	add(counter, "receiver_bytes_total", "Bytes read.", float64(st.Receiver.Bytes))
	add(counter, "receiver_epochs_total", "Epochs read.", float64(st.Receiver.Epochs))
	add(counter, "receiver_damaged_lines_total", "Damaged lines read.", float64(st.Receiver.DamagedLines))
	add(counter, "receiver_unread_lines_total", "Lines with a right checksum that could not be read in full.", float64(st.Receiver.UnreadLines))
	add(gauge, "recording", "1 during an exam.", oneIf(st.Session != nil))
	add(gauge, "session_points", "Points of the running exam that are on disk.", points)
	add(gauge, "waiting_points", "Points that wait in memory for the disk.", float64(st.Storage.WaitingPoints))
	add(gauge, "disk_free_bytes", "Free space in the data folder.", float64(st.Disk.FreeBytes))
	add(gauge, "alarms", "Alarms that stand now.", float64(len(st.Alarms)))
	add(gauge, "warnings", "Warnings that stand now.", float64(len(st.Warnings)))
	if st.Corrections != nil {
		add(counter, "corrections_frames_total", "RTCM frames passed to the receiver.", float64(st.Corrections.Frames))
	}
	if st.Centre != nil {
		add(gauge, "backlog_sessions", "Sessions that wait to be sent to the centre.", float64(st.Centre.Backlog))
	}
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
