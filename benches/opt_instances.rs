//! Solves a folder of P||Cmax instances on one thread, and checks them against its `optima.tsv`.
//!
//! `cargo bench --bench opt_instances -- FOLDER [SECONDS] [PART OF A FILE NAME]`

use cpu_time::ProcessTime;
use ratiohunt::{Budget, ReadOptions, optimum, read_jobs};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::time::Duration;

#[derive(Deserialize)]
struct Known {
    file: String,
    machines: usize,
    lower: u64,
    upper: u64,
}

#[derive(Default)]
struct Family {
    files: usize,
    proved: usize,
    seconds: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let Some(folder) = arguments.next() else {
        eprintln!("skipped: name a folder that holds instances and an optima.tsv");
        return Ok(());
    };
    let limit =
        Duration::try_from_secs_f64(arguments.next().map_or(Ok(5.0), |text| text.parse())?)?;
    let wanted = arguments.next().unwrap_or_default();
    let folder = Path::new(&folder);
    let mut table =
        csv::ReaderBuilder::new().delimiter(b'\t').from_path(folder.join("optima.tsv"))?;
    let mut families = BTreeMap::<String, Family>::new();
    println!("file\tlower\tupper\tcpu_seconds");
    for known in table.deserialize() {
        let Known { file, machines, lower, upper } = known?;
        if !file.contains(&wanted) {
            continue;
        }
        let jobs = read_jobs(folder.join(&file), &ReadOptions::default())?.jobs;
        let start = ProcessTime::now();
        let best = optimum(&jobs, machines, &Budget::time(limit))?;
        let seconds = start.elapsed().as_secs_f64();
        println!("{file}\t{}\t{}\t{seconds:.5}", best.lower(), best.upper());
        assert_eq!(best.packing().check(&jobs, machines)?, best.upper());
        assert!(best.lower() <= upper && lower <= best.upper(), "{file} contradicts the table");
        let family = families.entry(file.split('/').next().unwrap_or_default().into()).or_default();
        family.files += 1;
        if best.is_optimal() {
            family.proved += 1;
            family.seconds += seconds;
        }
    }
    for (name, Family { files, proved, seconds }) in families {
        eprintln!("{name}: {proved} of {files} proved, in {seconds:.3} s");
    }
    Ok(())
}
