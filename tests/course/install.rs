//! The program is one file, which works away from where it was built.
#![cfg(carries_z3)]

use std::io::Write;
use std::process::Command;

use crate::fixture::{Folder, RIGHT, Ran, VERIFIX};
use crate::server::Student;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn a_copy_of_the_binary_proves_for_another_user() {
    let folder = Folder::new();
    folder.set_mode("course", 0o755);
    folder.write("course/sum/reference.c", crate::fixture::REFERENCE.replace("<= 30", "<= 30000"));
    folder.write("sum.c", RIGHT);
    let mut check = Student::new(&folder).command("check sum.c --assignment course/sum --time-limit 60");
    let ran = Ran::from(check.env_remove("VERIFIX_SERVER").output().unwrap());
    assert!(ran.code == Some(0) && ran.out.contains("verified"), "{ran:?}");
    assert!(!Ran::from(folder.command("ldd", "").arg(VERIFIX).output().unwrap()).out.contains("z3"));
}

#[test]
fn a_solver_that_cannot_be_loaded_is_named_in_plain_words() {
    let folder = Folder::new();
    folder.write("sum.c", RIGHT);
    let without_solver =
        |arguments| Ran::from(folder.command(VERIFIX, arguments).env("VERIFIX_Z3", "./sum.c").output().unwrap());
    for command in
        ["check sum.c --assignment course/sum", "grade sum.c --assignment course/sum", "serve course --socket s"]
    {
        without_solver(command).assert_refused("cannot load the Z3 solver");
    }
    assert_eq!(without_solver("list").code, Some(0));
}

#[test]
fn the_debian_package_holds_a_working_program_its_service_and_its_manual() {
    let folder = Folder::new();
    if folder.command("dpkg-deb", "--version").output().is_err() {
        let _ = writeln!(std::io::stderr(), "note: no dpkg-deb, so the package is not tested");
        return;
    }
    let made =
        Command::new(format!("{PROJECT}/dist/deb")).args(["--binary", VERIFIX, "--out"]).arg(folder.path("")).output();
    let made = Ran::from(made.unwrap());
    let unpacked = folder.command("dpkg-deb", "--raw-extract").args([made.out.trim(), "root"]).status().unwrap();
    assert!(unpacked.success(), "{made:?}");
    assert!(folder.read("root/lib/systemd/system/verifix.service").contains("ExecStart=/usr/bin/verifix serve"));
    assert!(folder.read("root/DEBIAN/postinst").contains("useradd --system"));
    let manual = Ran::from(folder.command("gzip", "-dc root/usr/share/man/man1/verifix.1.gz").output().unwrap());
    assert!(manual.out.contains("VERIFIX AUTOGRADER"), "{manual:?}");
    folder.write("sum.c", RIGHT);
    let mut check =
        folder.command(folder.path("root/usr/bin/verifix"), "check sum.c --assignment course/sum --time-limit 60");
    assert_eq!(check.output().unwrap().status.code(), Some(0));
}

#[test]
fn the_build_names_an_old_glibc_as_the_cause_on_arm() {
    let folder = Folder::empty();
    let mut rustc = Command::new("rustc");
    assert!(
        rustc
            .args(["--edition=2024", "crates/smt/build.rs", "-o"])
            .arg(folder.path("build"))
            .current_dir(PROJECT)
            .status()
            .unwrap()
            .success()
    );
    folder.write("script", "#!/bin/sh\necho glibc 2.36\n");
    assert!(folder.command("install", "-D script bin/getconf").status().unwrap().success());
    let target = [("OS", "linux"), ("ARCH", "aarch64"), ("ENV", "gnu")];
    let mut build = folder.command(folder.path("build"), "");
    build.env("PATH", folder.path("bin")).envs(target.map(|(name, value)| (format!("CARGO_CFG_TARGET_{name}"), value)));
    let said = Ran::from(build.output().unwrap()).err;
    assert!(said.contains("needs glibc 2.38, and this system has 2.36") && !said.contains("pip"), "{said}");
}
