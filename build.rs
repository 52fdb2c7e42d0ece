//! Where Z3 is linked and not carried (see `crates/smt/build.rs`), the program must know where to find it.

fn main() {
    println!("cargo::rerun-if-changed=themes");
    println!("cargo::rustc-check-cfg=cfg(carries_z3)");
    let Ok(folder) = std::env::var("DEP_VERIFIX_Z3_FOLDER") else { return println!("cargo::rustc-cfg=carries_z3") };
    println!("cargo::rustc-link-arg=-Wl,-rpath,$ORIGIN/../lib");
    println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    // The library's folder must come before that of any older system copy which `z3-sys` found.
    println!("cargo::rustc-link-arg=-L{folder}");
}
