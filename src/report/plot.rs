//! Draws a plot as SVG, and lists its points as a table.

use crate::table::Table;
use plotters::prelude::*;
use std::ops::Range;

const SIZE: (u32, u32) = (860, 520);
const FONT: &str = "sans-serif";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Shaded from the witness up to the proved bound.
    Band,
    Points,
    Guide,
}

pub(super) struct Series {
    pub label: String,
    pub colour: RGBColor,
    pub style: Style,
    /// x, the ratio, and the proved bound if there is one.
    pub points: Vec<(f64, f64, Option<f64>)>,
}

pub(super) struct Plot {
    pub name: &'static str,
    pub title: &'static str,
    pub x_label: &'static str,
    pub logarithmic: bool,
    pub x: Range<f64>,
    pub y: Range<f64>,
    /// Values of x that get a labelled line.
    pub marks: Vec<f64>,
    pub series: Vec<Series>,
}

impl Plot {
    pub fn table(&self) -> Table {
        let mut table = Table::new(&["series", self.x_label, "ratio", "bound"]);
        for series in &self.series {
            for (x, ratio, bound) in &series.points {
                let bound = bound.map(|bound| bound.to_string()).unwrap_or_default();
                table.push([series.label.clone(), x.to_string(), ratio.to_string(), bound]);
            }
        }
        table
    }

    pub fn svg(&self) -> String {
        let mut svg = String::new();
        self.draw(&mut svg).expect("drawing into a string cannot fail");
        svg
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let along = |x: f64| if self.logarithmic { x.log10() } else { x };
        let at = |x: f64, y: f64| (along(x), y);
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title, (FONT, 26))
            .margin(14)
            .margin_right(28)
            .x_label_area_size(52)
            .y_label_area_size(78)
            .build_cartesian_2d(along(self.x.start)..along(self.x.end), self.y.clone())?;
        let short = |value: &f64| format!("{}", (value * 1e4).round() / 1e4);
        let tick = |x: &f64| if self.logarithmic { short(&10f64.powf(*x)) } else { short(x) };
        chart
            .configure_mesh()
            .x_desc(self.x_label)
            .y_desc("ratio")
            .x_labels(if self.logarithmic { along(self.x.end) as usize + 1 } else { 10 })
            .x_label_formatter(&tick)
            .y_label_formatter(&short)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style((FONT, 18))
            .axis_desc_style((FONT, 20))
            .draw()?;
        // Marks that are close together need a row each for their labels.
        let row_height = if self.x.end - self.x.start < 0.1 { 0 } else { 18 };
        for (row, &mark) in (0..).zip(&self.marks) {
            chart.draw_series(LineSeries::new(
                [at(mark, self.y.start), at(mark, self.y.end)],
                BLACK.mix(0.4),
            ))?;
            let label =
                Text::new(mark.to_string(), (-58, 4 + row_height * row), (FONT, 17).into_font());
            chart.draw_series([EmptyElement::at(at(mark, self.y.end)) + label])?;
        }
        for Series { label, colour, style, points } in
            self.series.iter().filter(|s| !s.points.is_empty())
        {
            let found = || points.iter().map(|&(x, ratio, _)| at(x, ratio));
            let proved = || points.iter().filter_map(|&(x, _, bound)| Some(at(x, bound?)));
            let line = colour.stroke_width(2);
            match style {
                Style::Band => {
                    let floor = points.iter().rev().filter(|p| p.2.is_some()).map(|p| at(p.0, p.1));
                    chart.draw_series([Polygon::new(
                        Vec::from_iter(proved().chain(floor)),
                        colour.mix(0.22),
                    )])?;
                    chart.draw_series(LineSeries::new(proved(), colour))?;
                    chart.draw_series(LineSeries::new(found(), line))?;
                }
                Style::Guide => {
                    chart.draw_series(DashedLineSeries::new(found(), 6, 5, line))?;
                }
                Style::Points => {}
            }
            let radius = match style {
                Style::Band => 2,
                Style::Points => 4,
                Style::Guide => 0,
            };
            let colour = *colour;
            chart
                .draw_series(found().map(|point| Circle::new(point, radius, colour.filled())))?
                .label(label)
                .legend(move |(x, y)| {
                    Rectangle::new([(x, y - 3), (x + 18, y + 3)], colour.filled())
                });
        }
        let corner = if self.logarithmic {
            SeriesLabelPosition::LowerRight
        } else {
            SeriesLabelPosition::Coordinate(8, 28)
        };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font((FONT, 18))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        Ok(area.present()?)
    }
}
