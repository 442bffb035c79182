//! A short stretch of spectrum, as the polynomial through nine Chebyshev points.

use std::array;

use crate::tasks::share_items;

pub(super) const NODES: usize = 9;
const DEGREE: usize = NODES - 1;

/// −cos(jπ/8). The ends are among them, so a step anywhere in a panel shows in its values.
const UNIT_NODES: [f64; NODES] = {
    let (a, b, c) =
        (0.923_879_532_511_286_7, std::f64::consts::FRAC_1_SQRT_2, 0.382_683_432_365_089_8);
    [-1.0, -a, -b, -c, 0.0, c, b, a, 1.0]
};

/// From values to Chebyshev coefficients: a cosine transform.
const TRANSFORM: [[f64; NODES]; NODES] = {
    let (mut rows, mut entry) = ([[0.0; NODES]; NODES], 0);
    while entry < NODES * NODES {
        let (k, j) = (entry / NODES, entry % NODES);
        let angle = k * (DEGREE - j) % (2 * DEGREE);
        let cosine = -UNIT_NODES[if angle > DEGREE { 2 * DEGREE - angle } else { angle }];
        let halvings = (k % DEGREE == 0) as usize + (j % DEGREE == 0) as usize;
        rows[k][j] = 2.0 * cosine / (DEGREE << halvings) as f64;
        entry += 1;
    }
    rows
};

/// Clenshaw and Curtis's weights, for a mean. Tₖ has the mean 1/(1 − k²) if k is even.
const WEIGHTS: [f64; NODES] = {
    let (mut weights, mut entry) = ([0.0; NODES], 0);
    while entry < NODES * NODES {
        let (k, j) = (entry / NODES, entry % NODES);
        if k % 2 == 0 {
            weights[j] += TRANSFORM[k][j] / (1.0 - (k * k) as f64);
        }
        entry += 1;
    }
    weights
};

/// A panel that is shorter than this part of its position has too few f64 in it to be divided.
pub(super) const FINEST: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub low: f64,
    pub high: f64,
    /// At the nodes; NaN until they are computed.
    pub values: [f64; NODES],
}

impl Panel {
    pub(super) fn new(low: f64, high: f64) -> Self {
        Self { low, high, values: [f64::NAN; NODES] }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.values[0].is_nan()
    }

    pub(super) fn len(&self) -> f64 {
        self.high - self.low
    }

    pub(super) fn is_divisible(&self) -> bool {
        self.len() > FINEST * self.low.abs().max(self.high.abs()).max(1e-70)
    }

    /// Blank panels that divide this one equally.
    pub(super) fn parts(&self, count: usize) -> impl Iterator<Item = Self> {
        let Self { low, high, .. } = *self;
        let edge =
            move |i| if i == count { high } else { low + (high - low) * (i as f64 / count as f64) };
        (0..count).map(move |i| Self::new(edge(i), edge(i + 1)))
    }

    pub(super) fn nodes(&self) -> [f64; NODES] {
        let mut nodes = UNIT_NODES.map(|t| self.low + self.len() * (0.5 + 0.5 * t));
        nodes[DEGREE] = self.high;
        nodes
    }

    /// Each node, with its term of the integral.
    pub(super) fn terms(&self) -> [(f64, f64); NODES] {
        let nodes = self.nodes();
        array::from_fn(|j| (nodes[j], self.len() * WEIGHTS[j] * self.values[j]))
    }

    pub(super) fn integral(&self) -> f64 {
        self.len() * dot(&WEIGHTS, &self.values)
    }

    pub(super) fn highest(&self) -> f64 {
        self.values.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The size of the last two coefficients: a generous bound on the polynomial's error where the
    /// spectrum is smooth, and twice the error of the mean where it has a step.
    pub(super) fn roughness(&self) -> f64 {
        TRANSFORM[DEGREE - 1..].iter().map(|row| dot(row, &self.values).abs()).sum()
    }

    pub(super) fn series(&self) -> Series {
        Series(TRANSFORM.map(|row| dot(&row, &self.values)))
    }

    /// The same polynomial on a part of the panel.
    pub(super) fn within(&self, low: f64, high: f64) -> Self {
        if low <= self.low && self.high <= high {
            return *self;
        }
        let (part, series) = (Self::new(low.max(self.low), high.min(self.high)), self.series());
        Self { values: part.nodes().map(|x| series.at(self.unit(x))), ..part }
    }

    /// Nine terms at this panel's nodes that stand for `terms` in any sum with a polynomial of
    /// degree 8: their moments are the same.
    pub(super) fn condense(&self, terms: impl Iterator<Item = (f64, f64)>) -> [(f64, f64); NODES] {
        let mut moments = [0.0; NODES];
        for (x, term) in terms {
            let t = self.unit(x);
            let (mut this, mut next) = (term, term * t);
            for moment in &mut moments {
                *moment += this;
                (this, next) = (next, 2.0 * t * next - this);
            }
        }
        let nodes = self.nodes();
        array::from_fn(|j| (nodes[j], dot(&TRANSFORM.map(|row| row[j]), &moments)))
    }

    fn unit(&self, x: f64) -> f64 {
        2.0 * (x - self.low) / self.len() - 1.0
    }
}

/// The coefficients of Chebyshev's polynomials, on [−1, 1].
pub(super) struct Series([f64; NODES]);

impl Series {
    #[inline]
    pub(super) fn at(&self, t: f64) -> f64 {
        let step = |(b1, b2): (f64, f64), c: &f64| (c - b2 + 2.0 * t * b1, b1);
        let (b1, b2) = self.0[1..].iter().rev().fold((0.0, 0.0), step);
        self.0[0] + t * b1 - b2
    }

    /// A bound on the second derivative, but for the very ends: |Tₖ″| is about k³/2 at most there.
    pub(super) fn curvature(&self) -> f64 {
        (2..NODES).map(|k| self.0[k].abs() * (k * k * k) as f64 / 2.0).sum()
    }
}

#[inline]
fn dot(a: &[f64; NODES], b: &[f64; NODES]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// An interval, and the panels that fill it.
#[derive(Default)]
pub(super) struct Bin {
    pub low: f64,
    pub high: f64,
    pub panels: Vec<Panel>,
}

impl Bin {
    pub(super) fn len(&self) -> f64 {
        self.high - self.low
    }

    pub(super) fn mean(&self) -> f64 {
        self.panels.iter().map(Panel::integral).sum::<f64>() / self.len()
    }
}

/// `measure` of each bin, on all threads.
pub(super) fn of_each(bins: &[Bin], measure: fn(&Bin) -> f64) -> Vec<f64> {
    let mut values = vec![0.0; bins.len()];
    share_items(&mut values, |index, value| *value = measure(&bins[index]));
    values
}
