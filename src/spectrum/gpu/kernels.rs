//! The shaders of a sum: their files, their buffers and the constants that they are given.

use std::f64::consts::{LOG2_E, PI};
use std::sync::OnceLock;

use super::records::{FamilyRecord, split};
use super::unroll::unrolled;
use crate::gpu::shader::{Float, Kernel};
use crate::spectrum::blocks::{NODES, SAMPLES};
use crate::spectrum::tuning::{self, Tuning, WING_SERIES};

/// The invocations in a workgroup: a multiple of every GPU's wave size.
pub(super) const WORKGROUP: usize = 64;

/// The storage buffers, by their bindings in `records.wgsl`. A stage uses four at most, which
/// every device allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Entries = 1,
    Rows,
    Windows,
    References,
    Lines,
    Pieces,
    Clusters,
    Points,
    Blocks,
    Results,
}

/// An entry point, with the files that it needs.
pub(super) struct Stage {
    pub entry: &'static str,
    files: &'static str,
    pub bindings: &'static [Binding],
    /// Whether it reads the uniform `stage`.
    pub is_stepped: bool,
    kernels: [OnceLock<Kernel>; 2],
}

macro_rules! stages {
    ($($name:ident: $entry:literal, [$($file:literal),+], [$($binding:ident),+], $stepped:literal;)+) => {
        $(pub(super) static $name: Stage = Stage {
            entry: concat!("spectrum_", $entry),
            files: stages!(@files "records", "numbers", $($file),+),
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

// "Lowered" stages remove pedestals.
stages! {
    SCALE: "scale", ["scale"], [Entries, Rows, Windows, Lines], false;
    MERGE: "merge", ["scale", "pedestal", "merge"], [Entries, Rows, References, Pieces], false;
    MERGE_LOWERED: "merge_lowered", ["scale", "pedestal", "merge"], [Entries, Rows, References, Pieces], false;
    JOIN_LINES: "join_lines", ["pedestal", "cluster", "join"], [Lines, Clusters], false;
    JOIN_PIECES: "join_pieces", ["pedestal", "cluster", "join"], [Pieces, Clusters], false;
    JOIN_CLUSTERS: "join_clusters", ["pedestal", "cluster", "join"], [Clusters], true;
    ASSIGN: "assign", ["blocks", "assign"], [Lines, Clusters, Points, Blocks], true;
    FAR: "far", ["blocks", "cluster", "far"], [Clusters, Points, Blocks], false;
    FAR_LOWERED: "far_lowered", ["blocks", "cluster", "far"], [Clusters, Points, Blocks], false;
    LINES: "lines", ["blocks", "pedestal", "wing", "lines"], [Lines, Points, Blocks], true;
    DELICATE: "delicate", ["blocks", "pedestal", "wing", "lines", "delicate"], [Lines, Points, Blocks], true;
    DELICATE_LOWERED: "delicate_lowered", ["blocks", "pedestal", "wing", "lines", "delicate"], [Lines, Points, Blocks], true;
    FRACTION_IN_RANGE: "fraction_in_range", ["blocks", "cluster", "pieces"], [Pieces, Points, Blocks], true;
    SERIES: "series", ["blocks", "cluster", "pieces"], [Pieces, Clusters, Points, Blocks], true;
    SERIES_LOWERED: "series_lowered", ["blocks", "cluster", "pieces"], [Pieces, Clusters, Points, Blocks], true;
    FRACTION: "fraction", ["blocks", "cluster", "pieces"], [Pieces, Clusters, Points, Blocks], true;
    FRACTION_LOWERED: "fraction_lowered", ["blocks", "cluster", "pieces"], [Pieces, Clusters, Points, Blocks], true;
    CUTS: "cuts", ["blocks", "pedestal", "cuts"], [Lines, Points, Blocks], true;
    CUTS_LOWERED: "cuts_lowered", ["blocks", "pedestal", "cuts"], [Lines, Points, Blocks], true;
    INTERPOLATE: "interpolate", ["blocks", "interpolate"], [Points, Blocks, Results], true;
}

/// The quads of a block that one invocation takes where the formula is short: as many as share a
/// source's numbers without running out of registers.
pub(super) fn quads(float: Float) -> usize {
    if float == Float::F32 { 4 } else { 1 }
}

impl Stage {
    pub(super) fn kernel(&self, float: Float) -> &Kernel {
        self.kernels[usize::from(float == Float::F64)].get_or_init(|| {
            let tuning =
                if float == Float::F32 { Tuning::of::<f32>() } else { Tuning::of::<f64>() };
            let counts = [
                ("WORKGROUP", WORKGROUP),
                ("QUADS", quads(float)),
                ("CLUSTER_BITS", tuning::CLUSTER_BITS),
                ("MOMENTS", tuning.moments),
                ("MOMENT_QUADS", tuning.moments / 4),
                ("FRACTION_DEPTH", tuning.fraction_depth),
                ("WING_TERMS", tuning.wing_terms),
                ("SLOPE_TERMS", WING_SERIES.len()),
                // 1 − exp(x), to rounding for x > −0.35.
                ("EMISSION_TERMS", if float == Float::F32 { 6 } else { 10 }),
                ("GAUSS_NODES", GAUSS_RULE.len()),
            ];
            let header = counts.map(|(name, count)| format!("const {name} = {count};\n")).concat()
                + &constants(tuning, float)
                + &FamilyRecord::wgsl()
                + &unrolled(self.files, &counts);
            Kernel { entry: self.entry, source: "", header }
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
    let [log2_e_high, log2_e_low] = split(LOG2_E, float);
    let reals = [
        ("CONVERGENCE", tuning.convergence),
        ("SEPARATION", tuning.separation),
        // f64 subtracts a pedestal as it is, so its wings start where their series has the last digits.
        ("WING_RADIUS", if float == Float::F32 { tuning.wing_radius } else { 9.9 }),
        ("NEARLY_GAUSSIAN", tuning::NEARLY_GAUSSIAN),
        ("RADIUS_PER_REACH", tuning::RADIUS_PER_REACH),
        ("CUT_CLEARANCE", tuning::CUT_CLEARANCE),
        ("FRACTION_START", tuning::FRACTION_START),
        ("LOG2_E_HIGH", log2_e_high),
        ("LOG2_E_LOW", log2_e_low),
    ];
    let list = |values: &[f64]| values.iter().map(|v| format!("{v:?}, ")).collect::<String>();
    let offsets = NODES.map(|node| 1.0 + node);
    let weights: [f64; SAMPLES] = std::array::from_fn(|i| {
        (-1.0_f64).powi(i as i32) * (PI * (i as f64 + 0.5) / SAMPLES as f64).sin()
    });
    // A choice among constants, since an index that varies would put them in memory.
    let choice = |kind: &str, rows: &mut dyn Iterator<Item = &[f64]>| {
        let rows = rows.map(|row| format!("{kind}({})", list(row))).enumerate();
        let chain = rows
            .reduce(|(_, chain), (i, row)| (i, format!("select({chain}, {row}, index == {i}u)")));
        format!("(index: u32) -> {kind} {{ return {}; }}\n", chain.unwrap_or_default().1)
    };
    [
        reals.map(|(name, value)| format!("const {name} = {value:?};\n")).concat(),
        format!("const WING_SERIES = array({});\n", list(&WING_SERIES)),
        format!("const NODE_OFFSETS = array({});\n", list(&offsets)),
        format!("const NODE_WEIGHTS = array({});\n", list(&weights)),
        format!("fn node_offsets{}", choice("vec4<voigt_real>", &mut offsets.chunks(4))),
        format!(
            "fn gauss_node{}",
            choice("vec2<voigt_real>", &mut GAUSS_RULE.iter().map(|node| &node[..]))
        ),
    ]
    .concat()
}
