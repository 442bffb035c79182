//! Lists that go out through their columns, and come back.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Conditions, LineList, PartitionFile, ReadOptions, Result};

use crate::fixtures::{DETAILED, Folder, NAMED, band};
use crate::{assert_refused, load};

pub fn tests() -> Vec<Trial> {
    tests![an_abundance_is_applied_once, the_gases_keep_their_shares, an_exomol_list_comes_back]
}

fn again(list: &LineList, choose: impl FnOnce(&mut ReadOptions)) -> Result<LineList> {
    let names = list.column_names();
    let values = Vec::from_iter(names.iter().map(|name| list.column(name).unwrap()));
    let columns = Vec::from_iter(names.iter().zip(&values).map(|(name, x)| (&**name, &**x)));
    let mut options = ReadOptions::default();
    choose(&mut options);
    LineList::from_columns(&columns, &options)
}

#[track_caller]
fn assert_same(found: &LineList, expected: &LineList, kelvin: f64) {
    let mut conditions = Conditions::new(kelvin, 0.7);
    conditions.mixture = "0.3".parse().unwrap();
    let [found, expected] = [found, expected].map(|list| {
        let lines = list.lines(&conditions).unwrap().into_iter();
        Vec::from_iter(lines.flat_map(|l| [l.centre, l.strength, l.sigma, l.gamma, l.shift]))
    });
    assert_relative_eq!(found[..], expected[..], epsilon = 0.0, max_relative = 1e-11);
}

fn an_abundance_is_applied_once() {
    let folder = Folder::new();
    let path = folder.write("co.par", band(40));
    let share = |text: &'static str| {
        move |options: &mut ReadOptions| options.abundances = vec![text.parse().unwrap()]
    };
    let (pure, half) =
        (load(&[&path], share("CO:2=1")).unwrap(), load(&[&path], share("CO:2=0.5")).unwrap());
    assert_eq!(pure.column("sw_abundance").unwrap()[1], 1.0);
    for list in [LineList::from_bytes(&pure.to_bytes()).unwrap(), again(&pure, |_| ()).unwrap()] {
        assert_same(&again(&list, |_| ()).unwrap(), &pure, 500.0);
        assert_same(&again(&list, share("CO:2=1")).unwrap(), &pure, 500.0);
        assert_same(&again(&list, share("CO:2=0.5")).unwrap(), &half, 500.0);
    }
    let none = load(&[&path], share("CO:2=0")).unwrap();
    assert_refused(again(&none, share("CO:2=1")), &["abundance of 0"]);
    let unlike = "molec_id,local_iso_id,nu,sw,gamma_air,sw_abundance\n5,2,10,1,1,1\n5,2,11,1,1,#\n";
    assert_refused(LineList::open(folder.write("a.csv", unlike)), &["two abundances"]);
}

fn the_gases_keep_their_shares() {
    let folder = Folder::new();
    let path = folder.write("a.csv", NAMED);
    let mixed = load(&[&path], |options| options.broadeners = "air=0.4,H2=0.6".parse().unwrap());
    for list in [mixed.unwrap(), LineList::open(&path).unwrap()] {
        assert_same(&again(&list, |_| ()).unwrap(), &list, 500.0);
    }
}

fn an_exomol_list_comes_back() {
    let folder = Folder::with(&DETAILED);
    let choices: [fn(&mut ReadOptions); 3] = [
        |_| (),
        |options| options.broadeners = "H2=0.7,He=0.3".parse().unwrap(),
        |options| {
            (options.lifetime_widths, options.abundances) = (true, vec!["0.25".parse().unwrap()])
        },
    ];
    for choose in choices {
        let list = load(&[folder.path()], choose).unwrap();
        let back = again(&list, |_| ()).unwrap();
        assert_same(&back, &list, 296.0);
        assert_eq!(LineList::from_bytes(&back.to_bytes()).unwrap(), back);
        assert_refused(back.lines(&Conditions::new(500.0, 1.0)), &["296 to 296 K", "`partition`"]);

        let named = again(&back, |options| {
            options.partitions = vec![PartitionFile::new(None, folder.path().join(DETAILED[3].0))];
            options.molecule = Some("NH3".into());
        });
        assert_same(named.as_ref().unwrap(), &list, 800.0);
        assert_eq!(named.unwrap().molecules(), ["NH3"]);
    }
}
