//! The worst error against y: the counterpart of the paper's Fig. 6.

use plotters::prelude::*;

use crate::survey::{LAST_DECADE, worst};
use crate::{COMPONENTS, FIRST_DECADE_F64, FONT, Result, Subject};

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(213, 94, 0), RGBColor(110, 110, 110), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];

pub fn draw(subjects: &[Subject]) -> Result<String> {
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (900, 400)).into_drawing_area();
    page.fill(&WHITE)?;
    for (component, panel) in page.split_evenly((1, 2)).iter().enumerate() {
        let title = format!("{}: worst relative error, 0 ≤ x ≤ 40,000", COMPONENTS[component]);
        let mut chart = ChartBuilder::on(panel)
            .caption(title, (FONT, 19))
            .margin(12)
            .x_label_area_size(38)
            .y_label_area_size(46)
            .build_cartesian_2d(FIRST_DECADE_F64..0.0, -16.5..-5.5)?;
        let power_of_ten = |decade: &f64| format!("1e{decade:.0}");
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(6)
            .y_labels(12)
            .x_label_formatter(&power_of_ten)
            .y_label_formatter(&power_of_ten)
            .x_desc("y")
            .label_style((FONT, 15))
            .draw()?;

        for (subject, colour) in subjects.iter().zip(COLOURS) {
            let rows = subject.errors[component].rows();
            let step = (LAST_DECADE - subject.first_decade()) / rows.len() as f64;
            let curve = rows.enumerate().map(|(j, row)| {
                (subject.first_decade() + (j as f64 + 0.5) * step, worst(row).log10())
            });
            let pen = colour.stroke_width(2);
            chart
                .draw_series(LineSeries::new(curve, pen))?
                .label(subject.name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], pen));
        }
        if component == 0 {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperLeft)
                .background_style(WHITE)
                .label_font((FONT, 16))
                .draw()?;
        }
    }
    page.present()?;
    drop(page);
    Ok(svg)
}
