//! Lists `corpus/adversaries/` for `src/store/adversary_file.rs`, so that they ship in the library.

use std::path::Path;
use std::{env, fs, io};

const FOLDER: &str = "corpus/adversaries";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut rows = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let machines = name.strip_prefix('m').and_then(|name| name.strip_suffix(".json"));
        if let Some(machines) = machines.and_then(|machines| machines.parse::<usize>().ok()) {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/{FOLDER}/{name}")"#);
            rows.push(format!("({machines}, include_str!({path}))"));
        }
    }
    rows.sort();
    let out = env::var_os("OUT_DIR").expect("Cargo sets it");
    fs::write(Path::new(&out).join("adversaries.rs"), format!("&[{}]", rows.join(",\n")))
}
