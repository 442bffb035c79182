//! Reading HITRAN records, scaling them to a temperature, and the command's memory.
//!
//!     cargo bench --bench linelist

#[path = "../tests/linelist/fixtures.rs"]
mod fixtures;
mod support;

use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use fixtures::{Folder, band};
use support::{best_times, verdict};
use voigt_gpu::linelist::{Conditions, Files, ReadOptions};

const LINES: usize = 1_000_000;

fn main() {
    let folder = Folder::new();
    let path = folder.write("million.par", band(LINES));
    println!("{LINES} records of 160 columns, {} threads", rayon::current_num_threads());
    in_process(&path);
    memory(&folder, &path);
}

fn in_process(path: &Path) {
    let files = Files::open([path], &ReadOptions::default()).unwrap();
    let load = || files.load(|_| ControlFlow::Continue(())).unwrap();
    let (list, hot) = (load(), Conditions::new(1000.0, 0.1));
    let mut parts = Vec::new();
    let keep = |part| {
        parts.push(part);
        Ok(())
    };
    files.stream(keep).unwrap();
    let [bytes, streamed, loaded, in_parts, whole] = best_times(
        9,
        [
            &mut || drop(io::copy(&mut fs::File::open(path).unwrap(), &mut io::sink())),
            &mut || drop(files.stream(|_| Ok(())).unwrap()),
            &mut || drop(black_box(load())),
            &mut || parts.iter().for_each(|part| drop(black_box(part.lines(&hot).unwrap()))),
            &mut || drop(black_box(list.lines(&hot).unwrap())),
        ],
    );
    println!("{:32}{:>8}{:>18}{:>16}", "", "ms", "million lines/s", "time over bytes");
    for (name, seconds) in [
        ("read the bytes alone", bytes),
        ("stream", streamed),
        ("load into memory", loaded),
        ("scale to (T, p), part by part", in_parts),
        ("scale to (T, p), as one vector", whole),
    ] {
        let rate = LINES as f64 / seconds / 1e6;
        println!("{name:32}{:8.1}{rate:18.1}{:16.2}", 1e3 * seconds, seconds / bytes);
    }
    println!(
        "streaming, over a million lines a second: {}",
        verdict(LINES as f64 / streamed / 1e6, 3.0)
    );
}

/// Runs the command on the file, and on ten links to it.
fn memory(folder: &Folder, path: &Path) {
    let link = |i| {
        let name = folder.path().join(format!("{i}.par"));
        fs::hard_link(path, &name).map(|()| name).unwrap()
    };
    let links: Vec<PathBuf> = (0..10).map(link).collect();
    println!("voigt spectrum, 200001 points, CPU, f64:");
    for millions in [1, 10] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
        command.current_dir(folder.path()).arg("spectrum").args(&links[..millions]);
        command.args(
            "--range 2000 2400 --step 0.002 -T 1000 -p 0.1 --device cpu -qo a.npy".split(' '),
        );
        let (seconds, peak) = watch(command);
        let peak =
            peak.map_or("unknown (no /proc)".into(), |bytes| format!("{:.0} MB", bytes / 1e6));
        println!("{millions:3} million lines: {seconds:5.2} s, peak memory {peak}");
    }
}

/// The seconds that a command takes, and its peak resident bytes as last seen.
fn watch(mut command: Command) -> (f64, Option<f64>) {
    let start = Instant::now();
    let mut child = command.spawn().unwrap();
    let status_path = format!("/proc/{}/status", child.id());
    let peak_now = || {
        let status = fs::read_to_string(&status_path).ok()?;
        let kibibytes = status.split("VmHWM:").nth(1)?.split_whitespace().next()?;
        Some(1024.0 * kibibytes.parse::<f64>().ok()?)
    };
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        peak = peak_now().or(peak);
        thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak)
}
