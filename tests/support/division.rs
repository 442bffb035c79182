//! Imitates hardware whose divisions are as far off as WGSL allows.
//!
//! The software drivers round a quotient correctly, so moving it by 2 ULP puts it up to 2.5 ULP from
//! the truth. naga's parser finds the divisions, so none of any module is missed.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{BinaryOperator, Expression, ScalarKind, TypeInner};

/// Which way each quotient is moved.
#[derive(Clone, Copy, Debug)]
pub enum Division {
    High,
    Low,
    /// One way or the other, by a hash of the quotient and of its place in the source.
    Scattered,
}

impl Division {
    pub const ALL: [Self; 3] = [Self::High, Self::Low, Self::Scattered];

    /// The one that `VOIGT_TEST_DIVISION` names, if it is set.
    pub fn from_environment() -> Option<Self> {
        let name = std::env::var("VOIGT_TEST_DIVISION").ok().filter(|name| !name.is_empty())?;
        let named = Self::ALL.into_iter().find(|way| format!("{way:?}").to_lowercase() == name);
        Some(named.expect("VOIGT_TEST_DIVISION is high, low or scattered"))
    }

    pub fn on(self, gpu: &voigt_gpu::Gpu) -> voigt_gpu::Gpu {
        gpu.rewriting_shaders(move |source| self.perturb(source))
    }

    /// `source` with each `a / b` of floats inside a call that moves it.
    pub fn perturb(self, source: &str) -> String {
        let mut source = without_compound_divisions(source);
        let (mut insertions, mut helpers) = (Vec::new(), std::collections::BTreeSet::new());
        for (span, bits, lanes) in divisions(&source) {
            insertions.push((span.start, span.end, format!("perturbed_f{bits}x{lanes}(")));
            insertions.push((span.end, span.start, format!(", {}u)", span.start)));
            helpers.insert(self.helper(bits, lanes));
        }
        assert!(!insertions.is_empty(), "no division was found");
        // From the end, so that positions hold. Where two calls meet, the inner is put in first.
        insertions.sort_by_key(|&(place, other_end, _)| (std::cmp::Reverse(place), other_end));
        for (place, _, text) in insertions {
            source.insert_str(place, &text);
        }
        source.extend(helpers);
        source
    }

    /// A WGSL function that moves normal numbers, and leaves zeros, infinities and NaN alone.
    fn helper(self, bits: u8, lanes: u8) -> String {
        let of = |scalar: String| if lanes == 1 { scalar } else { format!("vec{lanes}<{scalar}>") };
        let [real, word, hash] = [format!("f{bits}"), format!("u{bits}"), "u32".into()].map(of);
        let (least, most, size) = match bits {
            32 => ("0x00800002u", "0x7f7ffffdu", "0x7fffffffu"),
            _ => ("0x0010000000000002lu", "0x7feffffffffffffdlu", "0x7ffffffffffffffflu"),
        };
        let up = match self {
            Self::High => "true".into(),
            Self::Low => "false".into(),
            Self::Scattered => format!(
                "({hash}(word) ^ {hash}(place * 0x85ebca6bu)) * 0x9e3779b1u > {hash}(0x7fffffffu)"
            ),
        };
        format!(
            "
            fn perturbed_f{bits}x{lanes}(quotient: {real}, place: u32) -> {real} {{
                let word = bitcast<{word}>(quotient);
                let size = word & {word}({size});
                let moved = select(word - {word}(2), word + {word}(2), {up});
                let is_normal = (size >= {word}({least})) & (size <= {word}({most}));
                return bitcast<{real}>(select(word, moved, is_normal));
            }}"
        )
    }
}

/// Writes `a /= b;` as `a = a / (b);`.
fn without_compound_divisions(source: &str) -> String {
    let expand = |line: &str| {
        let code = line.split("//").next().unwrap_or_default();
        match code.split_once(" /= ").and_then(|(a, b)| Some((a, b.trim_end().strip_suffix(';')?)))
        {
            Some((a, b)) => format!("{a} = {a} / ({b});\n"),
            None => format!("{code}\n"),
        }
    };
    let expanded: String = source.lines().map(expand).collect();
    assert!(!expanded.contains("/="), "a /= must stand alone on its line");
    expanded
}

/// The place, the width in bits and the lanes of each division that is left for the device to do.
fn divisions(source: &str) -> Vec<(std::ops::Range<usize>, u8, u8)> {
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let info =
        Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate();
    let entries = entries.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let mut found = Vec::new();
    for (function, types) in functions.chain(entries) {
        for (handle, expression) in function.expressions.iter() {
            let (scalar, lanes) = match *types[handle].ty.inner_with(&module.types) {
                TypeInner::Scalar(scalar) => (scalar, 1),
                TypeInner::Vector { scalar, size } => (scalar, size as u8),
                _ => continue,
            };
            let divides =
                matches!(expression, Expression::Binary { op: BinaryOperator::Divide, .. });
            if divides && scalar.kind == ScalarKind::Float {
                let span = function.expressions.get_span(handle).to_range().unwrap();
                found.push((span, 8 * scalar.width, lanes));
            }
        }
    }
    found
}
