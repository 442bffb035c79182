//! Maps of the error over x and log y: the counterparts of the paper's Figs. 4 and 5.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::survey::{CORE_EDGE, CORE_POINTS, Errors, LAST_DECADE, LAST_X, ROW_POINTS, worst};
use crate::{COMPONENTS, FONT, Result, Subject};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// A pixel shows the worst of this many neighbours in a row.
const POINTS_IN_A_PIXEL: usize = 4;

/// From small errors to large: Cynthia Brewer's YlGnBu.
const PALETTE: [[u8; 3]; 8] = [
    [255, 255, 217],
    [237, 248, 177],
    [199, 233, 180],
    [127, 205, 187],
    [65, 182, 196],
    [29, 145, 192],
    [34, 94, 168],
    [12, 44, 132],
];

/// The errors at which the colour changes.
fn thresholds(subject: &Subject) -> [f64; PALETTE.len() - 1] {
    let first = if subject.single_precision { 1e-7 } else { 1e-16 };
    [1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0].map(|factor| first * factor)
}

pub fn draw(subjects: &[Subject], component: usize) -> Result<String> {
    let (mut svg, mut images) = (String::new(), String::new());
    {
        let page = SVGBackend::with_string(&mut svg, (1000, 620)).into_drawing_area();
        page.fill(&WHITE)?;
        let page =
            page.titled(&format!("Relative error in {}", COMPONENTS[component]), (FONT, 24))?;
        for (subject, panel) in subjects.iter().zip(page.split_evenly((2, 2))) {
            let note = if subject.single_precision { " (its own scale)" } else { "" };
            let title = [subject.name, note].concat();
            let panel = panel.margin(10, 4, 6, 6).titled(&title, (FONT, 19))?;
            let [core, wing, key] = &panel.split_by_breakpoints([296, 420], [0; 0])[..] else {
                unreachable!("two breakpoints make three parts");
            };
            let errors = &subject.errors[component];
            let decades = subject.first_decade()..LAST_DECADE;
            let thresholds = thresholds(subject);
            let (core, wing) = draw_axes(core, wing, decades)?;
            images += &image(core, &png(errors, 0..CORE_POINTS, &thresholds)?);
            images += &image(wing, &png(errors, CORE_POINTS..ROW_POINTS, &thresholds)?);
            draw_key(key, &thresholds)?;
        }
        page.present()?;
    }
    // plotters would write an element a pixel, which makes a file of megabytes.
    Ok(svg.replace("</svg>", &(images + "</svg>")))
}

/// A rectangle of the page: its range across and its range down.
type Frame = (Range<i32>, Range<i32>);

fn draw_axes(core: &Area, wing: &Area, decades: Range<f64>) -> Result<(Frame, Frame)> {
    let mut core = ChartBuilder::on(core)
        .margin_right(12)
        .x_label_area_size(36)
        .y_label_area_size(46)
        .build_cartesian_2d(0.0..CORE_EDGE, decades.clone())?;
    core.configure_mesh()
        .disable_mesh()
        .x_labels(5)
        .y_labels(6)
        .x_label_formatter(&|x| format!("{x:.0}"))
        .y_label_formatter(&|decade| format!("{decade:.0}"))
        .x_desc("x")
        .y_desc("log₁₀ y")
        .label_style((FONT, 15))
        .draw()?;

    let mut wing = ChartBuilder::on(wing)
        .margin_right(8)
        .x_label_area_size(36)
        .build_cartesian_2d((CORE_EDGE..LAST_X).log_scale(), decades)?;
    wing.configure_mesh()
        .disable_mesh()
        .x_labels(4)
        .x_label_formatter(&|x| format!("{x:.0e}"))
        .x_desc("x")
        .label_style((FONT, 15))
        .draw()?;
    Ok((core.plotting_area().get_pixel_range(), wing.plotting_area().get_pixel_range()))
}

fn draw_key(area: &Area, thresholds: &[f64]) -> Result {
    const STEP: i32 = 26;
    let top_of = |class: usize| STEP * (PALETTE.len() - 1 - class) as i32;
    for (class, [r, g, b]) in PALETTE.into_iter().enumerate() {
        let corners = [(4, top_of(class)), (18, top_of(class) + STEP)];
        area.draw(&Rectangle::new(corners, RGBColor(r, g, b).filled()))?;
    }
    for (class, threshold) in thresholds.iter().enumerate() {
        area.draw(&Text::new(format!("{threshold:.0e}"), (22, top_of(class) - 5), (FONT, 15)))?;
    }
    Ok(())
}

/// The given columns of `errors` as an indexed PNG, with the largest y at the top.
fn png(errors: &Errors, columns: Range<usize>, thresholds: &[f64]) -> Result<Vec<u8>> {
    let class =
        |points| thresholds.len() - thresholds.iter().filter(|&&t| worst(points) < t).count();
    let rows = errors.rows().rev().map(|row| &row[columns.clone()]);
    let pixels: Vec<u8> = rows
        .flat_map(|row| row.chunks(POINTS_IN_A_PIXEL))
        .map(|points| class(points) as u8)
        .collect();

    let mut file = Vec::new();
    let (width, height) = (columns.len() / POINTS_IN_A_PIXEL, errors.rows().len());
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.as_flattened());
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(file)
}

fn image((across, down): Frame, png: &[u8]) -> String {
    let (x, y, width, height) = (across.start, down.start, across.len(), down.len());
    format!(
        "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
         preserveAspectRatio=\"none\" href=\"data:image/png;base64,{}\"/>\n",
        BASE64_STANDARD.encode(png)
    )
}
