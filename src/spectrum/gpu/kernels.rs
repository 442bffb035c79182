//! The shaders of a sum: their files, their buffers and what is generated for them.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, SQRT_2};
use std::sync::OnceLock;

use super::records::{self, split};
use super::tiles::{BLOCK_RATIO, node_offsets};
use crate::gpu::shader::{Float, Kernel, hartmann_tran_source};
use crate::scheme::INVERSE_FACTORIALS;
use crate::spectrum::tuning::{self, Tuning, WING_SERIES};

/// The invocations in a workgroup: a multiple of every GPU's wave size.
pub(super) const WORKGROUP: usize = 64;
/// The turns of any loop that an invocation takes in one pass, and those that a shaped line counts for.
pub(super) const WORK_A_PASS: usize = 6000;
pub(super) const SHAPED_WORK: usize = 44;

/// The storage buffers, by their bindings. A stage uses four at most, which every device allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Entries = 1,
    Rows,
    Windows,
    Lines,
    Clusters,
    Points,
    Quads,
    Results,
}

/// An entry point, with the files that it needs.
pub(super) struct Stage {
    pub name: &'static str,
    entry: &'static str,
    files: &'static str,
    /// Those of [`SWITCHES`] that are true.
    switches: &'static [&'static str],
    pub bindings: &'static [Binding],
    /// Whether it reads the uniform `step`.
    pub is_stepped: bool,
    kernels: [OnceLock<Kernel>; 2],
}

macro_rules! stages {
    ($($name:ident: $entry:literal, [$($file:literal),+], [$($switch:ident),*], [$($binding:ident),+], $stepped:literal;)+) => {
        $(pub(super) static $name: Stage = Stage {
            name: stringify!($name),
            entry: concat!("spectrum_", $entry),
            files: stages!(@files "numbers", "records", $($file),+),
            switches: &[$(stringify!($switch)),*],
            bindings: &[$(Binding::$binding),+],
            is_stepped: $stepped,
            kernels: [OnceLock::new(), OnceLock::new()],
        };)+

        /// Every kernel that a sum runs. A device compiles no other.
        pub(crate) fn kernels(float: Float) -> Vec<Kernel> {
            vec![$($name.kernel(float).clone()),+]
        }
    };
    (@files $($file:literal),+) => {
        concat!($(include_str!(concat!("../../../shaders/spectrum/", $file, ".wgsl")), "\n"),+)
    };
}

const SWITCHES: [&str; 3] = ["TAKES_LINES", "HAS_PEDESTAL", "IS_SHAPED"];

stages! {
    SCALE: "scale", ["voigt_line", "scale"], [], [Entries, Rows, Windows, Lines], false;
    LEAVES: "leaves", ["voigt_line", "bounds", "leaves"], [], [Lines, Clusters], false;
    JOIN: "join", ["bounds", "wing", "join"], [], [Clusters], true;
    BLOCKS: "blocks", ["voigt_line", "lines", "wing", "core", "walk", "blocks"], [], [Lines, Clusters, Points, Quads], true;
    CLUSTERS: "points", ["voigt_line", "lines", "wing", "core", "walk", "points"], [], [Lines, Clusters, Points, Quads], true;
    LINES: "points", ["voigt_line", "lines", "wing", "core", "walk", "points"], [TAKES_LINES], [Lines, Clusters, Points, Quads], true;
    CUT_BLOCKS: "blocks", ["voigt_line", "lines", "wing", "core", "walk", "blocks"], [HAS_PEDESTAL], [Lines, Clusters, Points, Quads], true;
    CUT_CLUSTERS: "points", ["voigt_line", "lines", "wing", "core", "walk", "points"], [HAS_PEDESTAL], [Lines, Clusters, Points, Quads], true;
    CUT_LINES: "points", ["voigt_line", "lines", "wing", "core", "walk", "points"], [HAS_PEDESTAL, TAKES_LINES], [Lines, Clusters, Points, Quads], true;
    SHAPED_BLOCKS: "blocks", ["wing", "shaped", "walk", "blocks"], [IS_SHAPED], [Lines, Clusters, Points, Quads], true;
    SHAPED_CLUSTERS: "points", ["wing", "shaped", "walk", "points"], [IS_SHAPED], [Lines, Clusters, Points, Quads], true;
    SHAPED_LINES: "points", ["wing", "shaped", "walk", "points"], [IS_SHAPED, TAKES_LINES], [Lines, Clusters, Points, Quads], true;
    RESULTS: "results", ["results"], [], [Points, Quads, Results], true;
}

/// The walks of the blocks, and of the points for clusters and for single lines.
pub(super) fn walks(is_shaped: bool, has_pedestal: bool) -> [&'static Stage; 3] {
    match (is_shaped, has_pedestal) {
        (true, _) => [&SHAPED_BLOCKS, &SHAPED_CLUSTERS, &SHAPED_LINES],
        (false, true) => [&CUT_BLOCKS, &CUT_CLUSTERS, &CUT_LINES],
        (false, false) => [&BLOCKS, &CLUSTERS, &LINES],
    }
}

/// For Voigt lines, or for shaped ones.
pub(super) fn tuning(float: Float, is_shaped: bool) -> Tuning {
    match float {
        _ if is_shaped => tuning::SHAPED,
        Float::F32 => tuning::SHADER,
        Float::F64 => tuning::DOUBLE,
    }
}

impl Stage {
    pub(super) fn kernel(&self, float: Float) -> &Kernel {
        self.kernels[usize::from(float == Float::F64)].get_or_init(|| {
            let is_shaped = self.switches.contains(&"IS_SHAPED");
            let tuning = tuning(float, is_shaped);
            let header = [
                if is_shaped { hartmann_tran_source(float) } else { String::new() },
                SWITCHES
                    .map(|name| format!("const {name} = {};\n", self.switches.contains(&name)))
                    .concat(),
                constants(&tuning, float),
                series(float),
                for_each_pair(self.files, tuning.moments / 2),
                records::wgsl(),
            ];
            Kernel { entry: self.entry, source: self.files, header: header.concat() }
        })
    }
}

/// The nodes and the weights of the Gauss-Legendre rule on [0, 1].
const GAUSS_RULE: [[f64; 2]; 5] = [
    [0.046_910_077_030_668_004, 0.118_463_442_528_094_54],
    [0.230_765_344_947_158_45, 0.239_314_335_249_683_23],
    [0.5, 64.0 / 225.0],
    [0.769_234_655_052_841_5, 0.239_314_335_249_683_23],
    [0.953_089_922_969_332, 0.118_463_442_528_094_54],
];

fn constants(tuning: &Tuning, float: Float) -> String {
    let counts = [
        ("WORKGROUP", WORKGROUP),
        ("WORK_A_PASS", WORK_A_PASS),
        ("SHAPED_WORK", SHAPED_WORK),
        ("TURNS_A_BLOCK", WORK_A_PASS / tuning.moments * 2),
        ("BLOCK_RATIO", BLOCK_RATIO),
        ("PAIRS", tuning.moments / 2),
        ("BITS", tuning.bits.ceil() as usize),
        ("FALLING_DEPTH", tuning.falling_depth),
        ("GAUSS_NODES", GAUSS_RULE.len()),
    ];
    let reals = [
        ("CONVERGENCE", tuning.convergence),
        ("SIZE_PER_DOPPLER", tuning.size_per_sigma * FRAC_1_SQRT_2),
        ("ELLIPSE", tuning.ellipse),
        ("FALLING_HEIGHT", tuning.falling_height),
        ("HIGHEST_CORE", tuning::HIGHEST_CORE),
        ("LEAST_SIZE", tuning::LEAST_SIZE),
        ("REFERENCE_PER_NARROWEST", tuning::REFERENCE_PER_NARROWEST),
        ("MOST_RAISING", tuning.most_raising),
        // f64 subtracts a pedestal as it is, so its wings start where their series has the last digits.
        ("WING_RADIUS", if float == Float::F32 { 6.0 } else { 9.9 }),
        // Below this y, exp(−x²) still shows beside the Lorentzian wing at that radius.
        ("NEARLY_GAUSSIAN", 1e-6),
    ];
    let wide = [("LOG2_E", LOG2_E), ("SQRT_2", SQRT_2), ("GAUSSIAN_WIDTH", LN_2.sqrt())].map(
        |(name, value)| {
            let [high, low] = split(value, float);
            format!("const {name}_HIGH = {high:?};\nconst {name}_LOW = {low:?};\n")
        },
    );
    [
        counts.map(|(name, count)| format!("const {name} = {count};\n")).concat(),
        reals.map(|(name, value)| format!("const {name} = {value:?};\n")).concat(),
        wide.concat(),
        choice("gauss_node", &GAUSS_RULE),
        choice("node_offsets", node_offsets().as_chunks::<4>().0),
    ]
    .concat()
}

/// A function that chooses among constant vectors, since an index that varies would put them in memory.
fn choice<const N: usize>(name: &str, rows: &[[f64; N]]) -> String {
    let kind = format!("vec{N}<voigt_real>");
    let chain = rows.iter().enumerate().fold(format!("{kind}(0.0)"), |rest, (i, row)| {
        let numbers = row.map(|number| format!("{number:?}")).join(", ");
        format!("select({rest}, {kind}({numbers}), index == {i}u)")
    });
    format!("fn {name}(index: u32) -> {kind} {{ return {chain}; }}\n")
}

/// Series of a fixed length, written out: wgpu's guard against endless loops would hide from a
/// driver that they are short.
fn series(float: Float) -> String {
    let (wing_terms, emission_terms) =
        if float == Float::F32 { (8, 7) } else { (WING_SERIES.len(), 11) };
    let clenshaw = |name: &str, coefficients: &[f64]| {
        let turn = |c: &f64| {
            format!("    b = LastTwo(trace * b.newer + (minus_norm * b.older + {c:?}), b.newer);\n")
        };
        let turns: String = coefficients.iter().rev().map(turn).collect();
        format!(
            "fn {name}(trace: voigt_lanes, minus_norm: voigt_lanes) -> LastTwo {{\n    \
             var b = LastTwo(ZERO, ZERO);\n{turns}    return b;\n}}\n"
        )
    };
    let slopes: Vec<_> = (0..).zip(WING_SERIES).map(|(j, c)| f64::from(2 * j + 1) * c).collect();
    // (exp(x) − 1)/x, to rounding for x > −0.35.
    let terms = INVERSE_FACTORIALS[1..=emission_terms].iter().rev();
    let emission = terms.fold("0.0".into(), |rest: String, c| format!("{c:?} + x * ({rest})"));
    clenshaw("wing_series", &WING_SERIES[..wing_terms])
        + &clenshaw("slope_series", &slopes)
        + &format!("fn emission_series(x: voigt_real) -> voigt_real {{ return {emission}; }}\n")
}

/// For each function `NAME_pair` in `source`, a function `each_NAME_pair` that calls it for every
/// pair of moments. An array that a loop indexed would live in a GPU's slow private memory.
fn for_each_pair(source: &str, pairs: usize) -> String {
    const NAMES: [&str; 4] = ["clear", "add", "store_wing", "store_core"];
    let each = |name: &str| {
        let calls: String = (0..pairs).map(|pair| format!(" {name}_pair({pair});")).collect();
        format!("fn each_{name}_pair() {{{calls} }}\n")
    };
    NAMES
        .into_iter()
        .filter(|name| source.contains(&format!("each_{name}_pair")))
        .map(each)
        .collect()
}
