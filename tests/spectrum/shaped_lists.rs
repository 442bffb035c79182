//! A list's columns beyond Voigt: their laws and fallbacks, and their way through files and models.
//! All the numbers are invented.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use approx::assert_relative_eq;
use voigt_gpu::Complex64;
use voigt_gpu::absorption::{Model, Request, Source, Spectra, compute};
use voigt_gpu::linelist::{Conditions, Files, LineList, Progress, ReadOptions, pack};
use voigt_gpu::spectrum::{Device, Grid, Line, Shape};

use crate::Setup;
use crate::shaped::Lines;

/// The first line has everything, the second the SDV set, the third a ratio, and the last nothing.
const TABLE: &str = "\
molec_id,local_iso_id,nu,sw,elower,gamma_air,gamma_self,n_air,delta_air,y_air,\
gamma_SDV_0_air_296,gamma_SDV_2_air_296,delta_SDV_0_air_296,Y_SDV_air_296,SD_air,\
gamma_HT_0_air_296,n_HT_air_296,gamma_HT_2_air_296,delta_HT_2_air_296,nu_HT_air,kappa_HT_air,eta_HT_air,\
gamma_HT_0_air_150,gamma_He,n_He,gamma_HT_2_He_296,nu_HT_He,eta_HT_He
5,1,2100,2e-19,0,.06,.08,.75,-.003,.01,.061,.007,-.004,.02,#,.062,.7,.008,.001,.02,1,.2,.1,.04,.5,.003,.03,.4
5,1,2101,1e-19,0,.06,.08,.75,-.003,-.3,.063,.006,-.002,#,#,#,#,#,#,#,#,#,#,.04,.5,#,#,#
5,2,2099,1e-19,0,.05,.08,.5,-.003,#,#,#,#,#,.1,#,#,#,#,#,#,#,#,.03,.5,#,#,#
5,1,2102,1e-19,0,.07,.08,.75,-.003,#,#,#,#,#,#,#,#,#,#,#,#,#,#,.04,.5,#,#,#
";
const OWN: &str = "centre,strength,sigma,gamma,Gamma_2,nu_vc,mixing\n\
                   2100,1,0.01,0.06,0.01,0.02,0.1\n2101,-2,0.01,0.05,,,\n2102,3,0.01,0.05,0,0,0\n";

pub const ONCE: [(&str, fn()); 6] = [
    ("shaped_lists::each_parameter_falls_back_in_order", each_parameter_falls_back_in_order),
    (
        "shaped_lists::the_sets_of_each_temperature_join_without_a_jump",
        the_sets_of_each_temperature_join_without_a_jump,
    ),
    ("shaped_lists::gases_mix_by_their_rates", gases_mix_by_their_rates),
    ("shaped_lists::the_user_is_told_what_was_used", the_user_is_told_what_was_used),
    ("shaped_lists::stored_lists_lose_nothing", stored_lists_lose_nothing),
    ("shaped_lists::own_lines_have_what_is_chosen", own_lines_have_what_is_chosen),
];

fn go_on(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn written(text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lines.csv");
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

/// From words such as `ht mixed air=0.5,He=0.5`.
fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for word in words.split_whitespace() {
        match word {
            "mixed" => options.line_mixing = true,
            _ if word.contains('=') => options.broadeners = word.parse().unwrap(),
            _ => options.profile = Some(word.parse().unwrap()),
        }
    }
    options
}

fn load(path: &Path, words: &str) -> LineList {
    Files::open([path], &options(words)).unwrap().load(go_on).unwrap()
}

fn lines_of(text: &str, words: &str, kelvin: f64) -> Lines {
    load(&written(text).1, words).shaped_lines(&Conditions::new(kelvin, 0.5)).unwrap()
}

fn spectra(source: Source, conditions: &[Conditions]) -> Spectra {
    let mut request = Request::default();
    (request.range, request.step) = (Some((2095.0, 2106.0)), Some(0.01));
    request.conditions = conditions.into();
    compute(source, &request, &Device::Cpu, go_on).unwrap()
}

#[track_caller]
fn assert_told(spectra: &Spectra, words: &str) {
    assert!(
        spectra.notes.iter().any(|note| note.to_string().contains(words)),
        "{:#?}",
        spectra.notes
    );
}

fn each_parameter_falls_back_in_order() {
    let cooled = |value: f64, exponent: f64| 0.5 * value * (296.0_f64 / 250.0).powf(exponent);
    let numbers = |words| {
        let (lines, shapes) = lines_of(TABLE, words, 250.0);
        let all = |(l, s): (&Line, &Shape)| {
            [l.gamma, l.shift, s.gamma2, s.shift2, s.nu_vc.re, s.eta.re, s.mixing]
        };
        Vec::from_iter(lines.iter().zip(&shapes).map(all)).concat()
    };
    let second = [cooled(0.063, 0.75), -0.001, cooled(0.006, 0.75), 0.0, 0.0, 0.0, -0.15];
    let third = [cooled(0.05, 0.5), -0.0015, cooled(0.005, 0.5), 0.0, 0.0, 0.0, 0.0];
    let last = [cooled(0.07, 0.75), -0.0015, 0.0, 0.0, 0.0, 0.0, 0.0];
    let sdv = [cooled(0.061, 0.75), -0.002, cooled(0.007, 0.75), 0.0, 0.0, 0.0, 0.01];
    let ht = [cooled(0.062, 0.7), -0.002, cooled(0.008, 0.7), 0.0005, cooled(0.02, 1.0), 0.2, 0.01];
    for (words, first) in [("sdv mixed", sdv), ("ht mixed", ht)] {
        assert_relative_eq!(
            numbers(words)[..],
            [first, second, third, last].concat()[..],
            max_relative = 1e-13
        );
    }
    let voigt = [cooled(0.06, 0.75), -0.0015, 0.0, 0.0, 0.0, 0.0, 0.005];
    assert_relative_eq!(numbers("mixed")[..7], voigt[..], max_relative = 1e-13);
    assert_eq!(numbers("ht")[6], 0.0);
    assert!(numbers("").is_empty());
}

fn the_sets_of_each_temperature_join_without_a_jump() {
    let gamma = |kelvin| lines_of(TABLE, "ht", kelvin).0[0].gamma;
    let cold = |kelvin: f64| 0.05 * (150.0 / kelvin).powf(0.75);
    let warm = |kelvin: f64| 0.031 * (296.0 / kelvin).powf(0.7);
    let expected =
        [warm(60.0), cold(190.0), 0.5 * (cold(200.0) + warm(200.0)), warm(210.0), warm(900.0)];
    assert_relative_eq!(
        [60.0, 190.0, 200.0, 210.0, 900.0].map(gamma)[..],
        expected[..],
        max_relative = 1e-13
    );
}

fn gases_mix_by_their_rates() {
    let (lines, shapes) = lines_of(TABLE, "ht air=0.6,He=0.4", 296.0);
    let (air, helium) = (Complex64::new(0.062, -0.004) * 0.3, Complex64::new(0.04, 0.0) * 0.2);
    let (air2, helium2) = (Complex64::new(0.008, 0.001) * 0.3, Complex64::new(0.003, 0.0) * 0.2);
    let eta = (0.2 * air2 + 0.4 * helium2) / (air2 + helium2);
    let nu_vc = 0.3 * 0.02 + (eta - 0.2) * air + 0.2 * 0.03 + (eta - 0.4) * helium;
    assert!((shapes[0].eta - eta).norm() + (shapes[0].nu_vc - nu_vc).norm() < 1e-15);
    assert_relative_eq!(lines[0].gamma, (air + helium).re, max_relative = 1e-14);

    // The gas's own molecules have no columns here, and so act as in the Voigt profile.
    let mut half = Conditions::new(296.0, 1.0);
    half.self_fraction = Some(0.5);
    let (lines, shapes) = load(&written(TABLE).1, "sdv").shaped_lines(&half).unwrap();
    assert_relative_eq!(
        [lines[0].gamma, shapes[0].gamma2][..],
        [0.0705, 0.0035][..],
        max_relative = 1e-14
    );
}

fn the_user_is_told_what_was_used() {
    let ((_folder, path), cold) = (written(TABLE), [Conditions::new(250.0, 1.0)]);
    let of = |words| spectra(Source::Files(&Files::open([&path], &options(words)).unwrap()), &cold);
    assert_told(&of(""), "more than Voigt lines");
    let told = of("sdv mixed");
    assert_told(
        &told,
        "gamma2 in air is gamma_sdv_2_air_296 for 2 lines, and sd_air for 1 line, and 0 for 1 line",
    );
    assert_told(&told, "and Voigt's for 2 lines; Voigt's exponent was used for 2 lines");
    assert_told(
        &told,
        "Y in air is y_air for 1 line, and y_sdv_air_296 for 1 line, and 0 for 2 lines",
    );
    let negatives = told.values.iter().filter(|&&value| value < 0.0).count();
    assert_told(&told, &format!("warning: the sum is negative at {negatives} points"));
    assert_told(&of("sdv He=1"), "warning: no line has parameters for the profile `sdv`");
    assert_told(&of("mixed He=1"), "warning: no line has a line-mixing parameter");
}

fn stored_lists_lose_nothing() {
    let sorted = |list: &LineList| {
        let (lines, shapes) = list.shaped_lines(&Conditions::new(195.0, 0.5)).unwrap();
        let shapes = shapes.into_iter().chain(std::iter::repeat(Shape::default()));
        let mut all: Vec<_> = lines.into_iter().zip(shapes).collect();
        all.sort_by(|a, b| a.0.centre.total_cmp(&b.0.centre));
        all
    };
    // A packed list adds its gases in the order of their names, which shows in the last bit.
    let choices = ["", "mixed", "sdv", "ht mixed", "ht He=0.4,air=0.6", "He=1"];
    for (text, choices) in [(TABLE, &choices[..]), (OWN, &choices[..4])] {
        let (folder, path) = written(text);
        let [packed, chosen] = ["packed", "chosen"].map(|name| folder.path().join(name));
        pack([&path], &options(""), &packed, go_on).unwrap();
        assert!(
            load(&packed, "").notes().iter().any(|note| note.message.contains("more than Voigt"))
        );
        for words in choices {
            let list = load(&path, words);
            assert!(LineList::from_bytes(&list.to_bytes()).unwrap() == list, "{words}");
            assert_eq!(sorted(&load(&packed, words)), sorted(&list), "{words}");
            pack([&path], &options(words), &chosen, go_on).unwrap();
            assert_eq!(sorted(&load(&chosen, "")), sorted(&list), "{words}");
            let whole = LineList::from_bytes(&std::fs::read(&chosen).unwrap()).unwrap();
            assert_eq!(sorted(&whole), sorted(&list), "{words}");
        }
    }
}

fn own_lines_have_what_is_chosen() {
    let first = |words| lines_of(OWN, words, 296.0).1.first().copied();
    let sdv = Shape { gamma2: 0.01, ..Shape::default() };
    assert_eq!([first(""), first("sdv")], [None, Some(sdv)]);
    assert_eq!(first("ht mixed"), Some(Shape { nu_vc: 0.02.into(), mixing: 0.1, ..sdv }));
    let (_folder, path) = written(&OWN.replace("0.06,0.01", "0.06,0.05"));
    let error = Files::open([&path], &options("sdv")).unwrap().load(go_on).unwrap_err().to_string();
    assert!(error.contains("line 2") && error.contains("2/3 of gamma"), "{error}");
}

pub fn models_and_streams(setup: &Setup) {
    let grid = Grid::uniform(2095.0, 2106.0, 0.01).unwrap();
    for (text, words) in [(TABLE, "ht mixed"), (TABLE, "ht air=0.6,He=0.4"), (OWN, "ht mixed")] {
        let list = load(&written(text).1, words);
        let model = Model::new(&list, &grid, &setup.options, &setup.device).unwrap();
        for conditions in [Conditions::new(250.0, 1.0), Conditions::new(150.0, 0.01)] {
            let lines = list.shaped_lines(&conditions).unwrap();
            setup.assert_shaped(words, &model.evaluate(&conditions).unwrap(), &lines, &grid, 400);
            setup.assert_shaped(
                words,
                &spectra(Source::List(&list), &[conditions]).values,
                &lines,
                &grid,
                400,
            );
        }
    }
}
