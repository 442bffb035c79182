//! Spectra as a small SVG picture, however many points they have.

use plotters::prelude::*;
use voigt_gpu::units::Position;

use crate::Result;

const SIZE: (u32, u32) = (1100, 560);
/// Points are thinned to the lowest and the highest in each of this many columns.
const COLUMNS: f64 = 1000.0;
/// How far below its peak a logarithmic axis may reach.
const MOST_DECADES: f64 = 12.0;
const LONGEST_TITLE: usize = 90;

/// Okabe and Ito's palette for colour-blind readers, without its yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
pub const MOST_CURVES: usize = COLOURS.len();

pub struct Plot<'a> {
    pub title: String,
    /// The points are drawn in the unit that this position was written in.
    pub unit: Option<Position>,
    pub x_label: String,
    pub y_label: &'a str,
    pub is_logarithmic: bool,
    pub points: &'a [f64],
    /// At most [`MOST_CURVES`], each with its name in the legend.
    pub curves: Vec<(String, &'a [f64])>,
}

impl Plot<'_> {
    pub fn svg(&self) -> Result<String> {
        let along = |point: f64| self.unit.map_or(point, |unit| unit.in_its_unit(point));
        let (first, last) = (along(self.points[0]), along(self.points[self.points.len() - 1]));
        let x = Axis::new(first.min(last), first.max(last));
        let y = self.vertical_axis();
        let height = |value: f64| {
            let value = if self.is_logarithmic { value.log10() } else { value };
            y.place(value).max(y.ends.0)
        };
        let x_tick = |place: &f64| x.tick(*place);
        let y_tick = |place: &f64| match y.value(*place) {
            _ if !self.is_logarithmic => y.tick(*place),
            power if (power - power.round()).abs() < 1e-6 => format!("1e{}", power.round() as i32),
            _ => String::new(),
        };

        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(printable(&self.title), ("sans-serif", 22))
            .margin(16)
            .margin_right(40)
            .x_label_area_size(52)
            .y_label_area_size(96)
            .build_cartesian_2d(x.ends.0..x.ends.1, y.ends.0..y.ends.1)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(("sans-serif", 17))
            .axis_desc_style(("sans-serif", 19))
            .x_desc(&self.x_label)
            .y_desc(self.y_label)
            .x_label_formatter(&x_tick)
            .y_label_formatter(&y_tick)
            .draw()?;
        for ((name, values), colour) in self.curves.iter().zip(COLOURS) {
            let outline = envelope(self.points, values)
                .map(|(at, value)| (x.place(along(at)), height(value)));
            let swatch =
                move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2));
            let dot = u32::from(self.points.len() == 1) * 3;
            let series = LineSeries::new(outline, colour.filled()).point_size(dot);
            chart.draw_series(series)?.label(name).legend(swatch);
        }
        if self.curves.len() > 1 {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperRight)
                .label_font(("sans-serif", 17))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        area.present()?;
        drop((chart, area));
        Ok(svg)
    }

    fn vertical_axis(&self) -> Axis {
        let values = || self.curves.iter().flat_map(|(_, values)| values.iter().copied());
        let highest = values().fold(0.0, f64::max);
        let highest = if highest > 1e-300 { highest.min(1e300) } else { 1.0 };
        if !self.is_logarithmic {
            return Axis::new(0.0, 1.04 * highest);
        }
        let top = highest.log10().ceil();
        let lowest = values().filter(|&value| value > 0.0).fold(highest, f64::min);
        Axis::new(lowest.log10().floor().clamp(top - MOST_DECADES, top - 1.0), top)
    }
}

/// A range that is drawn shifted and scaled to small numbers, since the plotting library finds no
/// ticks for one like 0 to 1e-20.
struct Axis {
    origin: f64,
    /// The power of ten that is one unit of the drawing.
    exponent: i32,
    ends: (f64, f64),
}

impl Axis {
    fn new(low: f64, high: f64) -> Self {
        let (low, high) =
            if low < high { (low, high) } else { (low - 1.0, high + 1.0 + 1e-9 * high.abs()) };
        let exponent = (high - low).log10().floor() as i32;
        let coarse = 10_f64.powi(exponent + 1);
        let axis = Self { origin: (low / coarse).floor() * coarse, exponent, ends: (0.0, 0.0) };
        Self { ends: (axis.place(low), axis.place(high)), ..axis }
    }

    fn place(&self, value: f64) -> f64 {
        (value - self.origin) / 10_f64.powi(self.exponent)
    }

    fn value(&self, place: f64) -> f64 {
        self.origin + place * 10_f64.powi(self.exponent)
    }

    /// The value at a tick, without the digits that are only rounding.
    fn tick(&self, place: f64) -> String {
        let hundredths = (self.value(place) / 10_f64.powi(self.exponent) * 100.0).round();
        match format!("{hundredths}e{}", self.exponent - 2).parse().unwrap_or(f64::NAN) {
            0.0 => "0".into(),
            value if (1e-3..1e7).contains(&f64::abs(value)) => format!("{value}"),
            value => format!("{value:e}"),
        }
    }
}

/// The lowest and the highest point of each column, in order, so that no peak or dip is lost.
fn envelope<'a>(points: &'a [f64], values: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
    let per_column = (points.len() as f64 / COLUMNS).ceil() as usize;
    points.chunks(per_column).zip(values.chunks(per_column)).flat_map(|(points, values)| {
        let by_value = |&a: &usize, &b: &usize| values[a].total_cmp(&values[b]);
        let lowest = (0..values.len()).min_by(by_value).unwrap_or(0);
        let highest = (0..values.len()).max_by(by_value).unwrap_or(0);
        [lowest.min(highest), lowest.max(highest)].map(|i| (points[i], values[i]))
    })
}

/// Text that fits the picture, without the characters that XML forbids. Markup is escaped later.
fn printable(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let characters: Vec<_> =
        text.chars().map(|c| if is_forbidden(c) { '\u{fffd}' } else { c }).collect();
    if characters.len() <= LONGEST_TITLE {
        return String::from_iter(characters);
    }
    let (start, end) =
        (&characters[..LONGEST_TITLE / 2], &characters[characters.len() - LONGEST_TITLE / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}
