//! Progress and the time left, on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use voigt_gpu::linelist::{Note, Progress, Stage};

const STEPS: u64 = 1000;
/// Where there is no terminal for a bar, as in a cluster's log, a line is written this often.
const LOG_INTERVAL: Duration = Duration::from_secs(30);

/// Writes a line to standard error, if that is still open.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn say_notes(notes: &[Note], quiet: bool) {
    notes.iter().filter(|note| note.is_warning || !quiet).for_each(say);
}

/// A callback that shows the progress of one call. Its bar goes when it is dropped.
pub fn meter(quiet: bool) -> impl FnMut(Progress) -> ControlFlow<()> {
    let style =
        ProgressStyle::with_template("{prefix:9} {wide_bar} {percent:>3}% {elapsed:>4}{msg:18}");
    // The bar draws nothing unless standard error is a terminal.
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) }
        .with_style(style.expect("the template is well formed"))
        .with_finish(ProgressFinish::AndClear);
    let (mut current, mut last_call, mut last_line) =
        (None::<(Stage, Instant)>, Instant::now(), Instant::now());
    move |Progress { stage, fraction, .. }| {
        let (_, start) = current.filter(|&(known, _)| known == stage).unwrap_or((stage, last_call));
        (current, last_call) = (Some((stage, start)), Instant::now());
        let left =
            Duration::try_from_secs_f64(start.elapsed().as_secs_f64() * (1.0 / fraction - 1.0));
        let left =
            left.map_or_else(|_| String::new(), |left| format!(", {} left", HumanDuration(left)));
        if !quiet && bar.is_hidden() && last_line.elapsed() >= LOG_INTERVAL {
            say(format!("{stage}: {:.0}%{left}", 100.0 * fraction));
            last_line = last_call;
        }
        bar.set_position((fraction * STEPS as f64) as u64);
        bar.set_prefix(stage.to_string());
        bar.set_message(left);
        ControlFlow::Continue(())
    }
}
