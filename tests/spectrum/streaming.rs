//! The same bits, however the lines arrive and whoever sums them.

use fastrand::Rng;
use rayon::ThreadPoolBuilder;
use voigt_gpu::spectrum::{Grid, Method, Sum, Wing};

use crate::Setup;
use crate::cases::{band, usual_grid};

pub fn bits_depend_on_neither_threads_nor_calls(setup: &Setup) {
    let grid = usual_grid();
    let lines = band(&mut Rng::with_seed(7), 140_000, 1999.0..2013.0, 2e-3..4e-3, 1e-4..1e-2);
    let direct = setup.cut(Wing::Distance(0.05), true).by(Method::Direct);
    for (setup, lines) in [(setup, &lines[..]), (&direct, &lines[..23_000])] {
        let with = |threads, lines_a_call| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let mut sum = Sum::new(&grid, &setup.options, &setup.device).unwrap();
                lines.chunks(lines_a_call).for_each(|lines| sum.add(lines).unwrap());
                sum.finish().unwrap().into_iter().map(f64::to_bits).collect::<Vec<_>>()
            })
        };
        assert!(with(1, lines.len()) == with(5, 777), "{:?}", setup.options.method);
    }
}

pub fn empty_input_succeeds(setup: &Setup) {
    let lines = band(&mut Rng::with_seed(8), 3, 0.0..1.0, 1.0..1.0, 1.0..1.0);
    for setup in [setup.by(Method::Fast), setup.by(Method::Direct)] {
        assert_eq!(setup.sum(&[], &usual_grid()), vec![0.0; 6001]);
        assert_eq!(setup.sum(&lines, &Grid::from_points(vec![]).unwrap()), [0.0; 0]);
    }
}
