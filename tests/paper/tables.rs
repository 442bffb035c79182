//! Tables 1, 2 and 3, at a precision that leaves only the error of truncation.

use voigt_gpu::Result;
use voigt_gpu::paper::{BigFloat, Parameters, Scheme, table_1, table_2, table_3};

use crate::{Point, TABLE_1, TABLE_3, number, points};

const TABLE_2: &str = include_str!("data/table_2.csv");

/// Each row of Tables 2 and 3 has eight values of x at each end of its range in y.
const POINTS_IN_A_ROW: usize = 16;

fn big(text: &str) -> BigFloat {
    BigFloat::parse(text, 120).unwrap()
}

/// Eq. 24: the larger of the components' relative errors.
fn error(scheme: &Scheme<BigFloat>, point: &Point) -> f64 {
    let relative = |value: BigFloat, exact: &str| match exact {
        "0" => value.to_f64().abs(),
        _ => ((value - big(exact)) / big(exact)).to_f64().abs(),
    };
    let w = scheme.w(&big(point.x));
    relative(w.re, point.re).max(relative(w.im, point.im))
}

/// The worst error of scheme 27 on `points`, with the parameters that `table` gives for each y.
fn worst(points: &[Point], table: impl Fn(f64) -> Result<Parameters>) -> f64 {
    let at = |point: &Point| {
        let parameters = table(number(point.y)).unwrap();
        error(&Scheme::equation_27(big(point.y), parameters).unwrap(), point)
    };
    points.iter().map(at).fold(0.0, f64::max)
}

/// The points of each row of `table`, which must have the orders 1, 2, 3, …
fn rows(file: &'static str, table: fn(f64) -> Result<Parameters>) -> Vec<Vec<Point>> {
    let rows: Vec<_> = points(file).chunks(POINTS_IN_A_ROW).map(<[Point]>::to_vec).collect();
    for (row, order) in rows.iter().zip(1..) {
        assert!(row.iter().all(|point| table(number(point.y)).unwrap().order == order));
    }
    rows
}

#[test]
fn table_2_has_its_stated_accuracy_in_all_rows_but_the_last() {
    let stated = [&[1e-100; 12][..], &[7.7625e-74, 4.8978e-57, 1.2023e-48]].concat();
    let rows = rows(TABLE_2, table_2);
    assert_eq!(rows.len(), stated.len() + 1);
    for (row, stated) in rows.iter().zip(stated) {
        let measured = worst(row, table_2);
        println!("Table 2, y from {}: stated {stated:.2e}, measured {measured:.2e}", row[0].y);
        // A row far better than stated would have a parameter copied too large.
        assert!(stated / 2.0 < measured && measured < stated);
    }
}

#[test]
fn the_last_row_of_table_2_needs_one_more_step_of_equation_15() {
    let stated = 1.9055e-44;
    let row = rows(TABLE_2, table_2).pop().unwrap();
    let (first_y, last_y) = row.split_at(POINTS_IN_A_ROW / 2);
    let (at_first, at_last) = (worst(first_y, table_2), worst(last_y, table_2));
    println!("Table 2, last row: {at_first:.2e} at y = 0.063096, {at_last:.2e} at y = 0.1");
    assert!(at_last < stated);
    assert!(stated < at_first && at_first < 2.1e-44);

    let deeper = |y| {
        let mut parameters = table_2(y)?;
        parameters.dawson_depth += 1;
        Ok(parameters)
    };
    assert!(worst(&row, deeper) < stated);
}

#[test]
fn larger_parameters_pass_the_limit_accuracy_of_table_2() {
    let larger = |_| {
        let mut parameters = table_2(1e-100)?;
        parameters.order = 33;
        Ok(parameters)
    };
    assert!(worst(&rows(TABLE_2, table_2).pop().unwrap(), larger) < 1e-100);
}

#[test]
fn table_3_has_its_stated_accuracy_but_for_one_percent_at_22() {
    let rows = rows(TABLE_3, table_3);
    assert_eq!(rows.len(), 7);
    for row in rows {
        let (at_22, others): (Vec<_>, Vec<_>) = row.iter().partition(|point| point.x == "22");
        let (at_22, others) = (worst(&at_22, table_3), worst(&others, table_3));
        println!("Table 3, y from {}: {at_22:.3e} at x = 22, {others:.2e} elsewhere", row[0].y);
        assert!(others < 1e-16);
        assert!(1e-16 < at_22 && at_22 < 1.02e-16);
    }
}

/// The error of Eq. 23 at N_C = `depth`, at a point on the boundary for `digits`.
fn error_on_boundary(point: &Point, digits: usize, depth: usize) -> f64 {
    let mut parameters = table_3(1e-100).unwrap();
    parameters.laplace_depth = depth;
    error(&Scheme::equation_26(big(point.y), parameters, digits).unwrap(), point)
}

#[test]
fn table_1_is_where_equation_23_comes_close_to_epsilon() {
    let all = points(TABLE_1);
    for (row, digits) in all.chunks(all.len() / 6).zip([16, 20, 40, 60, 80, 100]) {
        let (mut least, mut most) = (f64::INFINITY, 0f64);
        for point in row {
            let radius = number(point.x).hypot(number(point.y));
            assert!((0.0..2e-8).contains(&(radius - table_1(digits, number(point.y)).unwrap())));
            // The fraction is at its best near this depth, where its poles reach |z|.
            let depth = (radius * radius / 2.0) as usize;
            let epsilons = error_on_boundary(point, digits, depth) * 10f64.powi(digits as i32);
            (least, most) = (least.min(epsilons), most.max(epsilons));
        }
        println!("Table 1, ε = 1e-{digits}: from {least:.2} ε to {most:.2} ε");
        // The fit strays to both sides of the true boundary.
        assert!((0.1..1.0).contains(&least) && (1.0..2.3).contains(&most));
    }
}

#[test]
fn the_depth_of_table_3_falls_short_on_the_boundary() {
    let point = points(TABLE_1)[0];
    let error = error_on_boundary(&point, 16, table_3(0.1).unwrap().laplace_depth);
    println!("Table 3's N_C on the boundary at y = {}: {error:.2e}", point.y);
    assert!((1e-9..1e-8).contains(&error));
}
