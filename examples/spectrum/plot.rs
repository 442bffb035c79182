//! A labelled SVG of some spectra.

use std::error::Error;

use plotters::prelude::*;

/// From cold to hot, and distinct to colour-blind readers.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(0, 158, 115), RGBColor(213, 94, 0)];
const SIZE: (u32, u32) = (1100, 480);

pub fn write(
    path: &str,
    title: &str,
    points: &[f64],
    curves: &[(String, Vec<f64>)],
) -> Result<(), Box<dyn Error>> {
    let peak = curves.iter().flat_map(|curve| &curve.1).copied().fold(1e-300, f64::max);
    // plotters finds no ticks on an axis as short as 1e-18.
    let decade = peak.log10().floor() as i32;
    let unit = 10f64.powi(decade);
    let area = SVGBackend::new(path, SIZE).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(points[0]..points[points.len() - 1], 0.0..1.05 * peak / unit)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 15))
        .x_desc("wavenumber (cm⁻¹)")
        .y_desc(format!("cross-section (1e{decade} cm²/molecule)"))
        .draw()?;

    // The least and the greatest value in each column of pixels, so that no narrow peak is lost.
    let per_column = points.len().div_ceil(SIZE.0 as usize);
    for ((label, values), colour) in curves.iter().zip(COLOURS) {
        let columns = points.chunks(per_column).zip(values.chunks(per_column));
        let outline = columns.flat_map(|(points, values)| {
            [f64::min, f64::max]
                .map(|extreme| (points[0], values.iter().copied().fold(values[0], extreme) / unit))
        });
        let key = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3));
        chart.draw_series(LineSeries::new(outline, colour))?.label(label).legend(key);
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(("sans-serif", 15)).draw()?;
    Ok(area.present()?)
}
