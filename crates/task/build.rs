//! The bundled assignments are built into the crate, so a change to one must build it again.

fn main() {
    println!("cargo::rerun-if-changed=../../assignments");
}
