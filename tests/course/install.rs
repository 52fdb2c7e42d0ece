//! The program is one file, which works away from where it was built.
#![cfg(carries_z3)]

use crate::fixture::{Folder, RIGHT, Ran, VERIFIX};
use crate::server::Student;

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
