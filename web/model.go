package web

import (
	"context"
	"slices"
	"strconv"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/format/carmodel"
)

func (s *server) getModel(c *gin.Context) error {
	vehicle, err := exam.TidyVehicle(c.Param("vehicle"))
	if err != nil {
		return err
	}
	inForce, err := s.db.DrawingsInForce(c.Request.Context(), vehicle)
	if err != nil {
		return err
	}
	if inForce.ModelSHA256 == "" {
		return exam.Errorf(exam.NotFound, "no_model", "this vehicle has no model")
	}
	return s.sendDrawing(c, seal.Drawing{Kind: exam.ModelDrawing, SHA256: inForce.ModelSHA256})
}

// readModel lets the query give the antenna's height, for which the 32-point list has no place.
func (s *server) readModel(c *gin.Context) (vehicle string, described drawing, err error) {
	if vehicle, err = exam.TidyVehicle(c.Param("vehicle")); err != nil {
		return "", described, err
	}
	file, err := readBody(c, carmodel.MaxBytes)
	if err != nil {
		return "", described, err
	}
	model, err := carmodel.Parse(file)
	if typed := exam.Tidy(c.Query("antenna_height_m")); err == nil && typed != "" {
		height, wrong := strconv.ParseFloat(typed, 64)
		if wrong != nil {
			return "", described, exam.FieldErrorf("antenna_height_m", "metres", "must be a number of metres, such as 1.52")
		}
		model.AntennaHeightM = &height
		err = model.Check()
	}
	if err != nil {
		return "", described, err
	}
	warnings := model.Warnings()
	if !s.knowsVehicle(c.Request.Context(), vehicle) {
		warnings = append(warnings, &exam.Error{Reason: "model_vehicle", Field: vehicle, Message: "no car and no exam here has the number " + vehicle})
	}
	return vehicle, describeDrawing(model.File(), model.Sizes(), warnings), nil
}

func (s *server) knowsVehicle(ctx context.Context, vehicle string) bool {
	exams, _ := s.db.Sessions(ctx, exam.Filter{Vehicle: vehicle, Limit: 1}) // it only warns
	return len(exams.Sessions) > 0 || slices.ContainsFunc(s.station.cars(), func(status car.Status) bool { return status.Vehicle == vehicle })
}

func (s *server) previewModel(c *gin.Context) error {
	_, described, err := s.readModel(c)
	return reply(c, described, err)
}

func (s *server) uploadModel(c *gin.Context) error {
	vehicle, described, err := s.readModel(c)
	if err == nil {
		err = s.putInForce(c, exam.ModelDrawing, vehicle, described.File)
	}
	return reply(c, described, err)
}

func (s *server) clearModel(c *gin.Context) error {
	vehicle, err := exam.TidyVehicle(c.Param("vehicle"))
	if err == nil {
		err = s.putInForce(c, exam.ModelDrawing, vehicle, nil)
	}
	return reply(c, gin.H{}, err)
}
