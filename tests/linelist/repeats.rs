//! Lines that come in two files.

use libtest_mimic::Trial;

use crate::fixtures::{DATASET, Folder, OWN_LINES, band, bzip2, zip};
use crate::{assert_noted, assert_refused, load};

pub fn tests() -> Vec<Trial> {
    tests![a_copy_in_another_folder_is_refused, any_other_overlap_gets_a_warning]
}

fn a_copy_in_another_folder_is_refused() {
    let (folder, text) = (Folder::with_dataset(), band(300));
    let copy = folder.write("unpacked/co.par", text.replace('\n', "\r\n"));
    let archives = [
        folder.write("download.zip", zip(&[("lines/co.par", text.as_bytes())])),
        folder.write("co.par.bz2", bzip2(&text)),
    ];
    for archive in archives {
        assert_refused(load(&[&archive, &copy], |_| ()), &["the same list", "count twice"]);
        assert_refused(load(&[&copy, &archive], |_| ()), &["the same list", "count twice"]);
    }
    let own = ["a/own.csv", "b/own.csv"].map(|name| folder.write(name, OWN_LINES));
    assert_refused(load(&own, |_| ()), &["the same list"]);
    let part = "1X-2Y__Toy__00000-09999.trans";
    let parts = [
        folder.write(&format!("{part}.bz2"), bzip2(DATASET[2].1)),
        folder.write(&format!("new/{part}"), DATASET[2].1),
    ];
    assert_refused(load(&parts, |_| ()), &["the same list"]);
}

fn any_other_overlap_gets_a_warning() {
    let (folder, text) = (Folder::new(), band(200_000));
    let records = Vec::from_iter(text.split_inclusive('\n'));
    let told = |first: &[&str], second: &[&str]| {
        let paths = [folder.write("a.par", first.concat()), folder.write("b.par", second.concat())];
        load(&paths, |_| ()).unwrap().notes().to_vec()
    };
    assert_eq!(told(&records[..100_000], &records[100_000..]), []);
    assert_noted(
        &told(&records[..70], &records[63..90]),
        "warning",
        "b.par have 7 lines in common",
    );
    let reversed = Vec::from_iter(records[..70].iter().rev().copied());
    assert_noted(&told(&records[..70], &reversed), "warning", "have all their lines in common");

    let message = told(&records[..150_000], &records[140_000..]).remove(0).message;
    let estimate = message.split_once("about ").and_then(|(_, rest)| rest.split(' ').next());
    assert!((9000..11_000).contains(&estimate.unwrap().parse::<u32>().unwrap()), "{message}");
}
