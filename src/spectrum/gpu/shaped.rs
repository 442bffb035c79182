//! Shaped lines and their clusters, which the host makes, in the device's terms.

use super::packet::Format;
use super::records::{exponent_of, padded, placed, power_of_two};
use crate::spectrum::Options;
use crate::spectrum::cpu::Tree;

/// Stands for an infinite distance, and is the exponent of zero; as in `numbers.wgsl`.
pub(super) const FAR: f64 = (1_u64 << 60) as f64;
const NOTHING: i32 = -0x100_0000;

fn points_up_to(points: &[f64], limit: f64) -> u32 {
    points.partition_point(|&x| x <= limit) as u32
}

pub(super) fn lines(
    tree: &Tree,
    points: &[f64],
    options: &Options,
    Format { float, unit }: Format,
) -> Vec<u8> {
    let record = |i: usize| {
        let shaped = tree.lines.shaped(i);
        let (line, reach) = (shaped.line, options.wing.reach(&shaped.line));
        let width = line.sigma + line.gamma;
        let (own, height) = (shaped.profile(1.0 / width), line.strength * (unit / width));
        let (exponent, mut pedestal) = (exponent_of(height), [FAR, 0.0, 0.0]);
        if options.remove_pedestal {
            let per_height = width / line.strength;
            pedestal = [
                reach / width,
                tree.pedestals[0][i] * per_height,
                tree.pedestals[1][i] * per_height * width,
            ];
        }
        let reals = [
            &placed(line.centre / unit, line.shift / unit)[..],
            &[
                own.sigma,
                own.gamma,
                own.gamma2,
                own.shift2,
                own.nu_vc.re,
                own.nu_vc.im,
                own.eta.re,
                own.eta.im,
            ],
            &[unit / width, height * power_of_two(-exponent), shaped.shape.mixing],
            &pedestal,
        ];
        let [first, end] =
            [line.centre - reach, line.centre + reach].map(|cut| points_up_to(points, cut));
        padded(&reals.concat(), &[first, end, exponent as u32], float)
    };
    (0..tree.lines.len).map(record).collect::<Vec<_>>().concat()
}

/// The shaders will multiply each Doppler width by `tail`.
pub(super) fn clusters(
    tree: &Tree,
    points: &[f64],
    tail: f64,
    Format { float, unit }: Format,
) -> Vec<u8> {
    let records = tree.clusters.iter().zip(&tree.wings).flat_map(|(cluster, wing)| {
        let (outline, moments) = (&cluster.outline, &wing.moments.im);
        let largest = moments.iter().fold(0.0, |most: f64, moment| most.max(moment.abs()));
        let exponent = if largest.is_normal() { exponent_of(largest) } else { NOTHING };
        let scaled =
            |value: f64| if exponent == NOTHING { 0.0 } else { value * power_of_two(-exponent) };
        let [height, slope] = wing.pedestal.map(|own| scaled(own * unit));
        let reals = [
            &placed(outline.anchor / unit, outline.offset / unit)[..],
            &[outline.extent / unit, 0.0, cluster.size / unit, (cluster.radius / unit).min(FAR)],
            &[0.0, FAR, FAR, outline.tail / (unit * tail)],
            &[outline.width / unit, 0.0, height, slope * unit],
        ];
        let [a, b, c, d] = [outline.after[0], outline.after[1], outline.until[0], outline.until[1]]
            .map(|cut| points_up_to(points, cut));
        let mut series: Vec<_> = moments.iter().flat_map(|&moment| [0.0, scaled(moment)]).collect();
        series.resize(2 * series.len() + 1, 0.0);
        [
            padded(&reals.concat(), &[a, b, c, d, exponent as u32], float),
            padded(&series, &[], float),
        ]
    });
    records.collect::<Vec<_>>().concat()
}
