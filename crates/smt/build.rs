//! Finds Z3: the user's own (`VERIFIX_Z3_DIR`), or the Z3 project's wheel, fetched once into the user's cache.
//!
//! On x86-64 Linux the program carries the library inside itself (see `src/library.rs`). Elsewhere it links to it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

const WHEEL_VERSION: &str = "5.4.1.0";
/// SHA-256 of each platform's wheel. pip refuses any other file.
const WHEEL_HASHES: &[&str] = &[
    "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522", // Linux, x86-64
    "f056cb9714bb7c56ad7d25d86786b5a42c8a3c80e68b11f39af5f469b5366395", // Linux, ARM
    "9518a4cb03f49a38d4b1895b80910a12e0b0d144300472b95562426657396e01", // macOS, ARM
    "c9f20b69171ea0cf0d693b91bf6a13ec595a3aed107dd9d8c55e8e08b7125ebc", // macOS, x86-64
];
const OLDEST_Z3: [u32; 3] = [4, 13, 3];
const OWN_Z3: &str = "VERIFIX_Z3_DIR";

struct Z3 {
    libraries: PathBuf,
    headers: PathBuf,
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed={OWN_Z3}");
    println!("cargo::rustc-check-cfg=cfg(carries_z3)");
    let found = match env::var_os(OWN_Z3) {
        Some(prefix) => own_z3(Path::new(&prefix)),
        None => fetched_z3(),
    };
    let carries = [target("OS"), target("ARCH"), target("ENV")] == ["linux", "x86_64", "gnu"];
    let used = found.and_then(|z3| {
        // A cache that was emptied is filled again by the next build.
        println!("cargo::rerun-if-changed={}", z3.libraries.display());
        if carries {
            return carry(&z3).map_err(|error| format!("it cannot be built in: {error}"));
        }
        link(&z3.libraries).map_err(|error| format!("it cannot be linked: {error}"))
    });
    if let Err(cause) = used {
        eprintln!("verifix needs the Z3 solver, but {}.", cause.trim_end_matches('.'));
        eprintln!(
            "To use a Z3 of your own, {} or newer, set {OWN_Z3} to the folder that holds its lib/ and include/.",
            dotted(OLDEST_Z3)
        );
        process::exit(1);
    }
}

fn target(property: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{property}")).unwrap_or_default()
}

fn carry(z3: &Z3) -> std::io::Result<()> {
    let mut functions = BTreeSet::new();
    for header in fs::read_dir(&z3.headers)? {
        let header = header?;
        if header.file_name().to_string_lossy().starts_with("z3_") {
            let text = fs::read_to_string(header.path())?;
            let name = |rest: &str| rest.split(|it: char| !it.is_alphanumeric() && it != '_').next().map(String::from);
            functions.extend(text.split("Z3_API Z3_").skip(1).filter_map(name));
        }
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let names: String = functions.iter().map(|name| format!("Z3_{name}\n")).collect();
    fs::write(out.join("z3_functions.rs"), format!("stubs! {{\n{names}}}\n"))?;
    // `z3-sys` asks the linker for a library, and is given one with nothing in it.
    fs::write(out.join("libz3.a"), "!<arch>\n")?;
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-cfg=carries_z3");
    println!("cargo::rustc-env=VERIFIX_Z3_FILE={}", z3.libraries.join("libz3.so").canonicalize()?.display());
    Ok(())
}

fn link(folder: &Path) -> std::io::Result<()> {
    // Cargo lets a test find only the libraries that are under the target folder.
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    for file in fs::read_dir(folder)? {
        let file = file?;
        if file.file_name().to_string_lossy().starts_with("libz3.") {
            let _ = fs::remove_file(out.join(file.file_name()));
            std::os::unix::fs::symlink(file.path(), out.join(file.file_name()))?;
        }
    }
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::metadata=folder={}", folder.display());
    Ok(())
}

fn own_z3(prefix: &Path) -> Result<Z3, String> {
    let prefix = prefix.canonicalize().map_err(|error| format!("{OWN_Z3} names {}: {error}", prefix.display()))?;
    let header = prefix.join("include/z3_version.h");
    let text = fs::read_to_string(&header).map_err(|error| format!("{} cannot be read: {error}", header.display()))?;
    let version = ["Z3_MAJOR_VERSION", "Z3_MINOR_VERSION", "Z3_BUILD_NUMBER"].map(|name| {
        let value = text.lines().find_map(|line| line.split_once(name)).map(|(_, value)| value.trim());
        value.and_then(|value| value.parse().ok()).unwrap_or(0)
    });
    if version < OLDEST_Z3 {
        return Err(format!("the one in {} is version {}, which is too old", prefix.display(), dotted(version)));
    }
    ["lib", "lib64", "bin", "lib/x86_64-linux-gnu", "lib/aarch64-linux-gnu"]
        .iter()
        .map(|folder| prefix.join(folder))
        .find(|folder| has_library(folder))
        .map(|libraries| Z3 { libraries, headers: prefix.join("include") })
        .ok_or_else(|| format!("{} holds no libz3", prefix.display()))
}

fn fetched_z3() -> Result<Z3, String> {
    let cache = env::var_os("XDG_CACHE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from)
        .or_else(|| env::var_os("HOME").map(|home| Path::new(&home).join(".cache")))
        .ok_or("neither XDG_CACHE_HOME nor HOME names a folder to keep it in")?
        .join("verifix");
    let home = cache.join(format!("z3-{WHEEL_VERSION}"));
    let folder = home.join("z3/lib");
    if !has_library(&folder) {
        // Unpacked aside and renamed, so that two builds at once never see half a library.
        let draft = cache.join(format!("draft-{}", process::id()));
        let fetched = fetch(&draft).and_then(|()| {
            if !has_library(&folder) {
                let _ = fs::remove_dir_all(&home);
            }
            match fs::rename(&draft, &home) {
                Err(error) if !has_library(&folder) => Err(format!("{} cannot be written: {error}", home.display())),
                _ => Ok(()),
            }
        });
        let _ = fs::remove_dir_all(&draft);
        fetched?;
    }
    Ok(Z3 { libraries: folder, headers: home.join("z3/include") })
}

/// Why the Z3 project has no build for this system, if it has none.
fn unsupported() -> Option<String> {
    let (system, processor) = (target("OS"), target("ARCH"));
    let needed = match (&*system, &*processor, &*target("ENV")) {
        ("macos", ..) => return None,
        ("linux", "x86_64", "gnu") => [2, 27],
        ("linux", "aarch64", "gnu") => [2, 38],
        ("linux", _, "musl") => return Some("its makers' builds need glibc, and this system has musl".into()),
        _ => return Some(format!("no build of it is known for {system} on {processor}")),
    };
    let told = String::from_utf8(Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout).ok()?;
    let version = told.trim().strip_prefix("glibc ")?;
    let numbers: Vec<u32> = version.split('.').map_while(|number| number.parse().ok()).collect();
    (numbers[..] < needed[..]).then(|| {
        format!(
            "its makers' build for {processor} needs glibc {}.{}, and this system has {version}",
            needed[0], needed[1]
        )
    })
}

fn fetch(target: &Path) -> Result<(), String> {
    unsupported().map_or(Ok(()), Err)?;
    let requirements = target.join("requirements.txt");
    let hashes: String = WHEEL_HASHES.iter().map(|hash| format!(" --hash=sha256:{hash}")).collect();
    fs::create_dir_all(target)
        .and_then(|()| fs::write(&requirements, format!("z3-solver=={WHEEL_VERSION}{hashes}\n")))
        .map_err(|error| format!("{} cannot be written: {error}", target.display()))?;
    let pip = Command::new("python3")
        .args(["-m", "pip", "install", "--no-deps", "--only-binary", ":all:", "--require-hashes", "--target"])
        .arg(target)
        .arg("--requirement")
        .arg(&requirements)
        .output()
        .map_err(|error| format!("python3 could not be started to fetch it ({error}). Install Python 3 with pip."))?;
    match String::from_utf8_lossy(&pip.stderr).trim() {
        _ if pip.status.success() => Ok(()),
        said if said.contains("No module named pip") => Err("Python has no pip to fetch it with. Install pip.".into()),
        said => Err(format!("pip could not fetch z3-solver {WHEEL_VERSION}:\n{said}")),
    }
}

fn has_library(folder: &Path) -> bool {
    ["libz3.so", "libz3.dylib"].iter().any(|name| folder.join(name).exists())
}

fn dotted([major, minor, patch]: [u32; 3]) -> String {
    format!("{major}.{minor}.{patch}")
}
