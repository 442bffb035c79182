//! The polynomials in the y-derivatives of Im w on the real axis, with exact integer coefficients.
//!
//! Each function returns a table whose row m, for m = 0 to `order`, holds one polynomial's
//! coefficients in rising powers of x².

use super::float::Integer;

/// 0!, 1!, …, `last`!.
pub fn factorials<I: Integer>(last: usize) -> Vec<I> {
    let mut table = vec![I::from(1)];
    for n in 1..=last {
        table.push(I::from(n as i64) * &table[n - 1]);
    }
    table
}

/// Eqs. 7 and 8: the Hermite polynomials of odd degree, H₂ₘ₊₁(x) = Σ h₂ₘ₊₁,ₖ x²ᵏ⁺¹.
pub fn hermite<I: Integer>(order: usize) -> Vec<Vec<I>> {
    let factorial = factorials::<I>(2 * order + 1);
    let mut odd_power_of_two = vec![I::from(2)];
    for k in 0..order {
        odd_power_of_two.push(I::from(4) * &odd_power_of_two[k]);
    }
    let h = |m: usize, k: usize| {
        let divisor = factorial[m - k].clone() * &factorial[2 * k + 1];
        sign::<I>(m - k) * &factorial[2 * m + 1] / divisor * &odd_power_of_two[k]
    };
    (0..=order).map(|m| (0..=m).map(|k| h(m, k)).collect()).collect()
}

/// Eqs. 11 and 13: Pₘ(x) = Σ pₘ,ₖ x²ᵏ.
pub fn p<I: Integer>(order: usize) -> Vec<Vec<I>> {
    recurrence(&[2], &[4, -8], order)
}

/// Eqs. 12 and 14: Qₘ(x) = Σ qₘ,ₖ x²ᵏ⁺¹.
pub fn q<I: Integer>(order: usize) -> Vec<Vec<I>> {
    recurrence(&[], &[4], order)
}

/// (−1)ⁿ.
pub fn sign<I: Integer>(n: usize) -> I {
    I::from(if n.is_multiple_of(2) { 1 } else { -1 })
}

/// The recurrence of Eqs. 13 and 14: Rₘ = (8m − 6 − 4x²) Rₘ₋₁ − 8(m − 1)(2m − 3) Rₘ₋₂.
fn recurrence<I: Integer>(r0: &[i64], r1: &[i64], order: usize) -> Vec<Vec<I>> {
    let exact = |row: &[i64]| row.iter().map(|&c| I::from(c)).collect::<Vec<_>>();
    let times = |factor: i64, c: Option<&I>| c.map_or(I::from(0), |c| I::from(factor) * c);

    let mut rows = vec![exact(r0), exact(r1)];
    for m in 2..=order as i64 {
        let (before, last) = (&rows[rows.len() - 2], &rows[rows.len() - 1]);
        let coefficient = |k: usize| {
            times(8 * m - 6, last.get(k))
                - times(4, k.checked_sub(1).map(|lower| &last[lower]))
                - times(8 * (m - 1) * (2 * m - 3), before.get(k))
        };
        rows.push((0..=last.len()).map(coefficient).collect());
    }
    rows.truncate(order + 1);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::float::Arithmetic;

    #[test]
    fn recurrence_gives_table_a_1() {
        let printed: [&[i128]; 8] = [
            &[],
            &[4],
            &[40, -16],
            &[528, -448, 64],
            &[8928, -11840, 3456, -256],
            &[185280, -337920, 150528, -22528, 1024],
            &[4567680, -10671360, 6429696, -1456128, 133120, -4096],
            &[130556160, -373416960, 284691456, -86630400, 11939840, -737280, 16384],
        ];
        assert_eq!(q::<i128>(7), printed);
    }

    /// Eq. A-4: pₘ,ₖ = (−1)ᵏ (2m)! 2ᵏ⁺¹ / ((m − k)! k! (2k − sign k)!!).
    fn equation_a_4<I: Integer>(order: usize) -> Vec<Vec<I>> {
        let factorial = factorials::<I>(2 * order);
        let p = |m: usize, k: usize| {
            let product = |term: fn(i64) -> i64| {
                (1..=k as i64).fold(I::from(1), |product, j| product * I::from(term(j)))
            };
            let divisor = product(|j| 2 * j - 1) * &factorial[m - k] * &factorial[k];
            sign::<I>(k) * &factorial[2 * m] / divisor * product(|_| 2) * I::from(2)
        };
        (0..=order).map(|m| (0..=m).map(|k| p(m, k)).collect()).collect()
    }

    #[test]
    fn recurrence_gives_equation_a_4() {
        assert_eq!(p::<i128>(f64::MAX_ORDER), equation_a_4::<i128>(f64::MAX_ORDER));
        #[cfg(feature = "multiprecision")]
        assert_eq!(p::<dashu_int::IBig>(60), equation_a_4(60));
    }

    #[test]
    fn equation_8_satisfies_hermites_differential_equation() {
        for (m, h) in hermite::<i128>(f64::MAX_ORDER).iter().enumerate() {
            assert_eq!(h[m], 1 << (2 * m + 1));
            // The coefficient of xʲ in H″ − 2x H′ + 2n H, with j = 2k + 1.
            for k in 0..m {
                let (n, j) = (2 * m as i128 + 1, 2 * k as i128 + 1);
                assert_eq!((j + 2) * (j + 1) * h[k + 1] + 2 * (n - j) * h[k], 0);
            }
        }
    }
}
