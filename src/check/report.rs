//! What a check found, and its text.

use std::fmt;
use std::time::Duration;
#[cfg(not(target_family = "wasm"))]
use std::time::Instant;

#[cfg(target_family = "wasm")]
use web_time::Instant;

use crate::Result;
use crate::spectrum::Precision;

/// What [`run`](super::run) found. It is displayed as the text that `voigt check` prints.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) adapter: String,
    pub(super) is_hardware: bool,
    pub(super) sections: Vec<Section>,
}

/// The findings in one precision.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub precision: Precision,
    pub accuracy: Vec<Accuracy>,
    pub speed: Vec<Speed>,
}

/// The worst error of one comparison.
#[derive(Clone, Debug)]
pub(super) struct Accuracy {
    pub name: &'static str,
    pub error: f64,
    pub limit: f64,
    /// The arguments at which it occurs.
    pub place: String,
}

#[derive(Clone, Debug)]
pub(super) struct Speed {
    pub work: String,
    pub on_gpu: Duration,
    pub on_cpu: Duration,
}

impl Report {
    /// How many of the comparisons break the accuracy contract.
    pub fn failures(&self) -> usize {
        self.sections.iter().flat_map(|section| &section.accuracy).filter(|a| a.fails()).count()
    }
}

impl Accuracy {
    /// The worst of `errors`, each with the values of the named `arguments`. NaN is the worst of all.
    pub(super) fn worst<const N: usize>(
        name: &'static str,
        limit: f64,
        arguments: [&str; N],
        errors: impl IntoIterator<Item = (f64, [f64; N])>,
    ) -> Self {
        let worst = errors.into_iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let (error, at) = worst.unwrap_or((f64::NAN, [f64::NAN; N]));
        let place: Vec<_> = arguments.iter().zip(at).map(|(a, v)| format!("{a} = {v:e}")).collect();
        Self { name, error, limit, place: place.join(", ") }
    }

    pub(super) fn fails(&self) -> bool {
        self.error.is_nan() || self.error > self.limit
    }
}

/// The best of three.
pub(super) async fn best_time(mut work: impl AsyncFnMut() -> Result<()>) -> Result<Duration> {
    let mut best = Duration::MAX;
    for _ in 0..3 {
        let start = Instant::now();
        work().await?;
        best = best.min(start.elapsed());
    }
    Ok(best)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.adapter)?;
        if !self.is_hardware {
            writeln!(f, "This is a software driver: its speed says nothing about a GPU's.")?;
        }
        self.sections.iter().try_for_each(|section| write!(f, "\n{section}"))?;
        if self.sections.iter().all(|section| section.precision != Precision::F64) {
            writeln!(f, "\nf64 is not available on this adapter.")?;
        }
        let verdict = if self.failures() == 0 { "holds" } else { "does not hold" };
        write!(f, "\nThe accuracy contract {verdict}.")
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:24} {:>11} {:>6}", self.precision.to_string(), "worst error", "limit")?;
        for row @ Accuracy { name, error, limit, place } in &self.accuracy {
            let verdict = if row.fails() { format!("FAILED at {place}") } else { "ok".into() };
            writeln!(f, "{name:24} {error:11.1e} {limit:6.0e}  {verdict}")?;
        }
        for Speed { work, on_gpu, on_cpu } in &self.speed {
            let [on_gpu, on_cpu] = [on_gpu, on_cpu].map(|time| time.as_secs_f64() * 1e3);
            writeln!(f, "{work}: {on_gpu:.1} ms with transfers (the CPU path: {on_cpu:.1} ms)")?;
        }
        Ok(())
    }
}
