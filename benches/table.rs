//! Reading and tabulating long lists: `cargo bench --bench table -- [PART...]`, on Linux.
//!
//! The parts are `bzip2`, `pack` (10⁷ and 10⁸ made-up lines), `read` and `long` (which use those
//! packs), and, with `VOIGT_TEST_DATA`, `wide` (petitRADTRANS's size), `exomolop` and `crowd` (which
//! needs NumPy). All run by default, and need 12 GB of disk.

mod support;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use support::{best_times, verdict};
use voigt_gpu::linelist::{Files, ReadOptions};

const STATES: usize = 200_000;
const SIZES: [usize; 2] = [10_000_000, 100_000_000];
const GASES: &str = "--broadeners H2=0.85,He=0.15";

fn main() {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("table");
    fs::create_dir_all(&folder).and_then(|()| std::env::set_current_dir(folder)).unwrap();
    let parts: [(&str, fn()); 7] = [
        ("bzip2", bzip2),
        ("pack", pack),
        ("read", read),
        ("long", long),
        ("wide", wide),
        ("exomolop", exomolop),
        ("crowd", crowd),
    ];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            part();
        }
    }
}

/// Writes an ExoMol dataset of random transitions, up to 20,000 cm⁻¹, and returns their file.
fn dataset(lines: usize) -> PathBuf {
    let (folder, mut random) = (PathBuf::from(format!("list{lines}")), fastrand::Rng::with_seed(1));
    fs::create_dir_all(&folder).unwrap();
    let create = |name: &str| BufWriter::new(File::create(folder.join(name)).unwrap());
    let (mut states, mut transitions) =
        (create("1H2-16O__Made.states"), create("1H2-16O__Made.trans"));
    let mut widths = create("1H2-16O__H2.broad");
    (0..60)
        .for_each(|j| writeln!(widths, "a0 {:.4} 0.5 {j}", 0.09 - 0.001 * f64::from(j)).unwrap());
    let mut partition = create("1H2-16O__Made.pf");
    for kelvin in (100..=5000).step_by(100) {
        writeln!(partition, "{kelvin} {:.1}", 420.0 * f64::from(kelvin)).unwrap();
    }
    for id in 1..=STATES {
        let (energy, j) = (0.1 * (id as f64 + random.f64()), random.u32(0..60));
        writeln!(states, "{id} {energy:.6} {} {j}", 2 * j + 1).unwrap();
    }
    for _ in 0..lines {
        let lower = random.usize(1..STATES);
        let (upper, digits, decade) =
            (random.usize(lower + 1..=STATES), random.u32(10_000..100_000), random.u8(..10));
        writeln!(
            transitions,
            "{upper:12} {lower:12} {}.{:04}E-{decade:02}",
            digits / 10_000,
            digits % 10_000
        )
        .unwrap();
    }
    folder.join("1H2-16O__Made.trans")
}

fn count_lines(files: &Files) -> usize {
    let mut count = 0;
    let add = |part: voigt_gpu::linelist::LineList| {
        count += part.len();
        Ok(())
    };
    files.stream(add).unwrap();
    count
}

fn bzip2() {
    const LINES: usize = 2_000_000;
    let plain = dataset(LINES);
    let packed = plain.with_added_extension("bz2");
    if !packed.exists() {
        let mut encoder =
            bzip2::read::BzEncoder::new(File::open(&plain).unwrap(), bzip2::Compression::best());
        std::io::copy(&mut encoder, &mut File::create(&packed).unwrap()).unwrap();
    }
    fs::remove_file(plain).unwrap();
    let mut options = ReadOptions::default();
    options.default_width = "0.07".parse().ok();
    let files = Files::open([&packed], &options).unwrap();
    let on_one_thread = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(pool.install(|| count_lines(&files)), LINES);
    };
    let cores = rayon::current_num_threads();
    let [decoder, one, all, apart] = best_times(
        8,
        [
            &mut || {
                let mut decoder = bzip2::read::BzDecoder::new(File::open(&packed).unwrap());
                std::io::copy(&mut decoder, &mut std::io::sink()).unwrap();
            },
            &mut || on_one_thread(),
            &mut || assert_eq!(count_lines(&files), LINES),
            &mut || {
                std::thread::scope(|scope| {
                    (0..cores).for_each(|_| drop(scope.spawn(on_one_thread)))
                });
            },
        ],
    );
    println!("one bzip2 stream: {:.2} million lines a second", 1e-6 * LINES as f64 / all);
    println!("  against one thread: {}", verdict(one / all, 1.7));
    println!(
        "  what the machine allows, with a file for each core: {:.2}×",
        cores as f64 * one / apart
    );
    println!("  against the plain decoder, which parses nothing: {:.2}×", decoder / all);
}

/// The seconds that the command takes, in 2 GB of address space.
fn capped(arguments: &str) -> f64 {
    let script = format!("ulimit -v 1953125; exec timeout 3600 \"$0\" {arguments} --quiet");
    let start = Instant::now();
    let status = Command::new("bash").args(["-c", &script, env!("CARGO_BIN_EXE_voigt")]).status();
    assert!(status.unwrap().success(), "{arguments}");
    start.elapsed().as_secs_f64()
}

fn pack() {
    for lines in SIZES {
        let text = dataset(lines);
        let seconds = capped(&format!("pack list{lines} -o list{lines}.voigt"));
        let bytes = fs::metadata(format!("list{lines}.voigt")).unwrap().len() as f64 / lines as f64;
        println!("pack {lines:e} lines: {seconds:.1} s, {bytes:.1} bytes a line");
        fs::remove_file(text).unwrap();
    }
}

fn read() {
    let files = Files::open([format!("list{}.voigt", SIZES[1])], &ReadOptions::default()).unwrap();
    let [seconds] = best_times(8, [&mut || assert_eq!(count_lines(&files), SIZES[1])]);
    let rate = 1e-6 * SIZES[1] as f64 / seconds;
    println!(
        "a packed list: {rate:.0} million lines a second; over 50: {}",
        verdict(rate / 50.0, 1.0)
    );
}

fn long() {
    let table = "--range 200 20000 --resolution 15000 --wing 25 -T 500,1000,1500,2000 -p 0.001,1";
    let [short, long] = SIZES.map(|lines| {
        let seconds =
            capped(&format!("spectrum list{lines}.voigt --device cpu {table} -o long.h5"));
        println!(
            "{lines:e} lines, 8 spectra: {seconds:.1} s, {:.0} ns a line and spectrum",
            1e9 * seconds / (8 * lines) as f64
        );
        seconds
    });
    println!("  ten times the lines take {:.1}× the time", long / short);
}

/// Times a table of `list`, with pressures that are even in the logarithm.
fn tabulate(list: &str, grid: &str, kelvins: &[u32], (decades, count): ([f64; 2], u32)) {
    let decade = |i| decades[0] + (decades[1] - decades[0]) * f64::from(i) / f64::from(count - 1);
    let bars =
        Vec::from_iter((0..count).map(|i| format!("{:e}bar", 10_f64.powf(decade(i))))).join(",");
    let (spectra, kelvins) = (
        count as usize * kelvins.len(),
        Vec::from_iter(kelvins.iter().map(u32::to_string)).join(","),
    );
    let seconds = capped(&format!(
        "spectrum {list} --device cpu --wing 25 {grid} -T {kelvins} -p {bars} -o table.h5"
    ));
    let megabytes = fs::metadata("table.h5").unwrap().len() / 1_000_000;
    println!("{list}, {spectra} spectra, {grid}: {seconds:.1} s, {megabytes} MB");
    fs::remove_file("table.h5").unwrap();
}

fn data() -> Option<String> {
    std::env::var("VOIGT_TEST_DATA")
        .inspect_err(|_| println!("left out, since VOIGT_TEST_DATA is not set"))
        .ok()
}

fn carbon_monoxide(grid: &str, kelvins: &[u32], pressures: ([f64; 2], u32)) {
    data().iter().for_each(|data| {
        tabulate(&format!("'{data}/lines/exomol_co' {GASES}"), grid, kelvins, pressures)
    });
}

fn exomolop_temperatures() -> Vec<u32> {
    (100..=2000).step_by(100).chain((2200..=3400).step_by(200)).collect()
}

/// Made-up lists as crowded as hot water's, under ExoMolOP's conditions.
fn crowd() {
    let Some(data) = data() else { return };
    for lines in SIZES {
        let list = format!("crowd{lines}.voigt");
        if !Path::new(&list).exists() {
            let script = [
                &format!("{data}/tools/dense_exomol.py"),
                "crowd",
                &lines.to_string(),
                "2000",
                "2400",
            ];
            assert!(Command::new("python3").args(script).status().unwrap().success());
            capped(&format!("pack crowd {GASES} -o {list}"));
            fs::remove_dir_all("crowd").unwrap();
        }
        for grid in &["--resolution 15000", "--resolution 1000 --bins k"]
            [..if lines == SIZES[0] { 2 } else { 1 }]
        {
            tabulate(
                &list,
                &format!("--range 2000 2400 {grid}"),
                &exomolop_temperatures(),
                ([-5.0, 2.0], 22),
            );
        }
    }
}

fn wide() {
    let kelvins = [81, 110, 148, 200, 270, 365, 493, 666, 900, 1215, 1641, 2217, 2995];
    carbon_monoxide("--range 0.3um 28um --resolution 1e6", &kelvins, ([-6.0, 3.0], 10));
}

fn exomolop() {
    let kelvins = exomolop_temperatures();
    carbon_monoxide("--range 0.3um 50um --resolution 15000", &kelvins, ([-5.0, 2.0], 22));
    // Four of the temperatures, and four of the pressures.
    for grid in ["--resolution 15000 --bins mean", "--resolution 1000 --bins k"] {
        carbon_monoxide(
            &format!("--range 0.3um 50um {grid}"),
            &[100, 1000, 2000, 3400],
            ([-5.0, 2.0], 4),
        );
    }
}
