package web

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/seal"
)

func (s *server) fleetPage(c *gin.Context) error {
	return s.render(c, http.StatusOK, "fleet", gin.H{"Demo": s.Demo})
}

// acceptKey takes the key itself, so that an admin accepts the one that was shown and no later one.
func (s *server) acceptKey(c *gin.Context) error {
	var body struct {
		Signer string `json:"signer"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	vehicle := exam.Tidy(c.Param("vehicle"))
	if err := s.Centre.AcceptKey(vehicle, body.Signer); err != nil {
		return err
	}
	s.audit(c, "key", "", vehicle+" "+seal.Short(body.Signer))
	return reply(c, body, nil)
}
