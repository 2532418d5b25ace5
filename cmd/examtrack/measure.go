package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/gnsslog"
	"examtrack/internal/format/site"
	"examtrack/internal/measure"
	"examtrack/nmea"
)

// measured has the shape that the API gives.
type measured struct {
	ModelSHA256 *string `json:"model_sha256"`
	SiteSHA256  *string `json:"site_sha256"`
	measure.Measures
}

type measureOptions struct {
	modelFile, siteFile string
	log                 gnsslog.Options
}

func measureCommand() *cobra.Command {
	var o measureOptions
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "measure TRACK",
		Short: "Measure how near a car came to a site's lines, and its stops",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			result, err := o.measure(args[0])
			switch {
			case err != nil:
				return err
			case asJSON:
				return json.NewEncoder(os.Stdout).Encode(result)
			}
			return printMeasures(os.Stdout, result.Measures)
		},
	}
	cmd.Flags().StringVar(&o.modelFile, "model", "", "the car's model: JSON, or a list of 32 points")
	cmd.Flags().StringVar(&o.siteFile, "site", "", "the site: GeoJSON, or a table of points in CSV, .xls or .xlsx")
	cmd.Flags().BoolVar(&asJSON, "json", !term.IsTerminal(int(os.Stdout.Fd())), "print JSON and not tables; the default unless the output is a terminal")
	logFlags(cmd.Flags(), &o.log)
	return cmd
}

func (o measureOptions) measure(track string) (result measured, err error) {
	scene, used, err := o.readScene()
	if err != nil {
		return result, err
	}
	result.ModelSHA256, result.SiteSHA256 = orNull(used.ModelSHA256), orNull(used.SiteSHA256)
	sealed := sealBeside(track)
	warnIfNotSealed(sealed.Drawings, used)
	err = withLog(track, true, o.log, func(log *gnsslog.Log) (err error) {
		if result.Measures, err = scene.Measure(log.Track, sealed.Marks); err != nil || len(result.Approaches) > 0 {
			return err
		}
		return explainNoApproach(scene, log.Track)
	})
	if misfit := result.HeadingMisfitDeg; misfit != 0 {
		fmt.Fprintf(os.Stderr, "warning: the car drives %+.1f° from where it points, so no approach can be relied on; check the antennas and heading_offset_deg\n", misfit)
	}
	return result, err
}

func orNull(hash string) *string {
	if hash == "" {
		return nil
	}
	return &hash
}

func (o measureOptions) readScene() (scene measure.Scene, hashes exam.Drawings, err error) {
	if o.modelFile != "" {
		model, err := readDrawing(o.modelFile, carmodel.MaxBytes, carmodel.Parse)
		if err != nil {
			return scene, hashes, err
		}
		scene.Model, hashes.ModelSHA256 = &model, seal.Hash(model.File())
		warnOf(o.modelFile, model.Warnings())
	}
	if o.siteFile != "" {
		read, err := readDrawing(o.siteFile, site.MaxBytes, site.Parse)
		if err != nil {
			return scene, hashes, err
		}
		scene.Lines, hashes.SiteSHA256 = read.Lines, seal.Hash(read.File())
		warnOf(o.siteFile, read.Warnings)
	}
	return scene, hashes, nil
}

// readDrawing reads one byte past the limit, for parse to refuse.
func readDrawing[T any](name string, limit int64, parse func([]byte) (T, error)) (drawing T, err error) {
	file, err := os.Open(name)
	if err != nil {
		return drawing, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return drawing, err
	}
	if drawing, err = parse(data); err != nil {
		return drawing, fmt.Errorf("%s: %w", name, err)
	}
	return drawing, nil
}

func warnOf(name string, warnings []*exam.Error) {
	for _, each := range warnings {
		fmt.Fprintf(os.Stderr, "%s: warning: %v\n", name, each)
	}
}

// sealBeside returns what the track's seal says, which has the marks. Another vendor's track has none.
func sealBeside(track string) seal.Statement {
	name := strings.TrimSuffix(track, filepath.Ext(track)) + seal.Ending
	file, err := seal.Read(func() (io.ReadCloser, error) { return os.Open(name) })
	if err != nil {
		return seal.Statement{}
	}
	verdict, err := seal.VerifyPath(name, seal.Trust{})
	for _, outcome := range verdict.Outcomes {
		err = cmp.Or(err, outcome.Err)
	}
	st, openErr := seal.Open(file)
	if err := cmp.Or(openErr, err); err != nil {
		fmt.Fprintf(os.Stderr, "%s: warning: the seal beside it is not used: %v\n", track, err)
		return seal.Statement{}
	}
	return st
}

func warnIfNotSealed(sealed, used exam.Drawings) {
	for _, d := range seal.DrawingsIn(sealed) {
		if d.SHA256 != used.ModelSHA256 && d.SHA256 != used.SiteSHA256 {
			fmt.Fprintf(os.Stderr, "warning: this is not the exam's own %[1]s; its seal names --%[1]s %[2]s\n", d.Kind, d.Path())
		}
	}
}

// explainNoApproach keeps an empty list from reading as a clean drive.
func explainNoApproach(scene measure.Scene, track exam.Track) error {
	const mostSamples = 200
	var positions []nmea.Position
	stride, headed := 1, 0
	err := track(func(p *exam.Point) error {
		if !p.HasFix() || !p.Heading.Valid {
			return nil
		}
		if headed%stride == 0 {
			positions = append(positions, p.Position)
		}
		headed++
		stride = 1 + headed/mostSamples
		return nil
	})
	switch {
	case err != nil:
	case scene.Model == nil || scene.Lines == nil:
		fmt.Fprintln(os.Stderr, "warning: no line is measured without both --model and --site")
	case headed == 0:
		fmt.Fprintln(os.Stderr, "warning: no line is measured, because no point has both a position and a heading")
	default:
		fmt.Fprintf(os.Stderr, "warning: no point puts the car within 1 m of a line; its antenna stays about %.0f m from the site\n", measure.DistanceM(scene.Lines, positions))
	}
	return err
}
