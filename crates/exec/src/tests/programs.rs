//! Each file under `programs/` must print what gcc's build of it prints.

use std::path::{Path, PathBuf};

use super::Sample;

#[test]
fn whole_programs_behave_as_gccs_builds() {
    let folder: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/programs");
    let input: String = format!("first\n{}\nlast", "x".repeat(200));
    let failures: Vec<PathBuf> = (folder.read_dir().unwrap().map(|entry| entry.unwrap().path()))
        .filter(|path| {
            let compare = || {
                let sample: Sample = Sample::whole(std::fs::read_to_string(path).unwrap(), None.into());
                sample.assert_agrees(&sample.build(&[]), &input, &path.to_string_lossy());
            };
            std::panic::catch_unwind(compare).is_err()
        })
        .collect();
    assert_eq!(failures, Vec::<PathBuf>::new());
}
