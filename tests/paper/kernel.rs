//! The library's own f64 `w` beside the paper's figures, on a thinner survey than the example's.

#[path = "../../examples/accuracy/survey.rs"]
mod survey;

#[test]
fn f64_beats_the_papers_worst_case_a_hundredfold_and_both_its_means() {
    let [re, im] = survey::Survey::new(-100.0, 20, |argument| argument).errors_of(voigt_gpu::w);
    assert!(re.worst() < 2.93e-13 / 100.0, "{:e}", re.worst());
    assert!(re.means().iter().all(|&mean| mean <= 1e-15), "{:?}", re.means());
    assert!(im.means().iter().all(|&mean| mean <= 1e-16), "{:?}", im.means());
}

#[test]
fn the_survey_sees_the_error_of_a_correctly_rounded_result() {
    let rounded = |z: voigt_gpu::Complex64| {
        let w = voigt_gpu::w_digits(&format!("{:.60e}", z.re), &format!("{:.60e}", z.im), 30);
        let w = w.unwrap();
        voigt_gpu::Complex64::new(crate::number(&w.re), crate::number(&w.im))
    };
    for errors in survey::Survey::new(-100.0, 2, |argument| argument).errors_of(rounded) {
        // At most half a last place, and on average 2⁻⁵⁵/ln 2 = 4.0e-17.
        assert!(errors.worst() <= f64::EPSILON / 2.0);
        assert!(errors.means().iter().all(|mean| (3.5e-17..4.5e-17).contains(mean)));
    }
}
