//! Z3 is loaded when it is first called, so that the program is one file that runs wherever it is copied to.
//!
//! `build.rs` lists Z3's functions. Each is defined here as a stub that jumps to the real one:
//!
//! ```text
//! Z3_mk_and ─▶ its slot ─┬─ filled ─────────────────────────────▶ the library
//!                        └─ empty ─▶ fill (loads the library) ──▶ the library
//! ```
#![allow(unsafe_code, reason = "it loads a library, and stands in for its functions")]

use std::arch::{global_asm, naked_asm};
use std::ffi::{CStr, CString, c_char, c_void};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::IntoRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use rustix::fs::{MemfdFlags, memfd_create};

/// Names another library to use. A worker is told by it where its parent found one.
const CHOSEN: &str = "VERIFIX_Z3";
const BUILT_WITH: &str = env!("VERIFIX_Z3_FILE");

global_asm!(
    ".pushsection .rodata.verifix_z3, \"a\"",
    ".globl verifix_z3_start, verifix_z3_end",
    ".hidden verifix_z3_start, verifix_z3_end",
    "verifix_z3_start:",
    concat!(".incbin \"", env!("VERIFIX_Z3_FILE"), "\""),
    "verifix_z3_end:",
    ".popsection",
    options(raw)
);

unsafe extern "C" {
    static verifix_z3_start: u8;
    static verifix_z3_end: u8;
}

struct Library {
    handle: usize,
    path: PathBuf,
}

/// The stubs read its first field.
#[repr(C)]
struct Slot {
    function: AtomicPtr<c_void>,
    /// Ends with a zero.
    name: &'static str,
}

static LIBRARY: OnceLock<Result<Library, String>> = OnceLock::new();

/// Says in plain words why there is no solver, if there is none.
pub fn require() -> anyhow::Result<()> {
    library().map(drop).map_err(anyhow::Error::msg)
}

/// The environment that lets a child process share this one's library.
pub fn for_child() -> Option<(&'static str, &'static Path)> {
    Some((CHOSEN, &LIBRARY.get()?.as_ref().ok()?.path))
}

fn library() -> Result<&'static Library, String> {
    LIBRARY.get_or_init(find).as_ref().map_err(String::clone)
}

fn find() -> Result<Library, String> {
    if let Some(path) = std::env::var_os(CHOSEN).filter(|path| !path.is_empty()) {
        return open(path.into()).map_err(|why| {
            format!("cannot load the Z3 solver that {CHOSEN} names: {why}. Unset {CHOSEN} to use the built-in one")
        });
    }
    // The build's own file is quicker to load than a copy, where it is still there.
    let in_place = is_trusted(Path::new(BUILT_WITH)).then(|| open(BUILT_WITH.into()).ok()).flatten();
    in_place.map_or_else(|| copy_to_memory().map_err(|error| error.to_string()).and_then(open), Ok).map_err(|why| {
        format!(
            "cannot load the Z3 solver: {why}. It needs glibc 2.27 or newer, the C++ library (the package libstdc++6 \
             or libstdc++) and /proc. To use a Z3 of your own, set {CHOSEN} to its libz3.so"
        )
    })
}

/// On another machine that path could be anyone's.
fn is_trusted(file: &Path) -> bool {
    let user: u32 = rustix::process::geteuid().as_raw();
    let is_ours = |path: &Path| fs::symlink_metadata(path).is_ok_and(|found| [0, user].contains(&found.uid()));
    fs::metadata(file).is_ok_and(|found| found.len() == carried().len() as u64) && file.ancestors().all(is_ours)
}

fn carried() -> &'static [u8] {
    let (start, end) = (&raw const verifix_z3_start, &raw const verifix_z3_end);
    // SAFETY: the two labels stand round the bytes of one read-only section.
    unsafe { std::slice::from_raw_parts(start, end.addr() - start.addr()) }
}

/// Nothing is written to disk, so it needs no home folder and leaves nothing behind.
fn copy_to_memory() -> io::Result<PathBuf> {
    let mut file = File::from(memfd_create("verifix-z3", MemfdFlags::CLOEXEC)?);
    file.write_all(carried())?;
    Ok(Path::new("/proc").join(fs::read_link("/proc/self")?).join(format!("fd/{}", file.into_raw_fd())))
}

fn open(path: PathBuf) -> Result<Library, String> {
    let name = CString::new(path.as_os_str().as_encoded_bytes()).map_err(|error| error.to_string())?;
    // SAFETY: the names are C strings, and after a failure `dlerror` gives one too.
    unsafe {
        let handle = libc::dlopen(name.as_ptr(), libc::RTLD_LAZY);
        if handle.is_null() || libc::dlsym(handle, c"Z3_mk_context_rc".as_ptr()).is_null() {
            return Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned());
        }
        Ok(Library { handle: handle.expose_provenance(), path })
    }
}

/// The caller is in the middle of a call of Z3, and has no way to take an error.
extern "C" fn fill(slot: &Slot) -> *mut c_void {
    let found = library().and_then(|library| {
        let handle = std::ptr::with_exposed_provenance_mut(library.handle);
        // SAFETY: the library is never closed, and the name ends with a zero.
        let function = unsafe { libc::dlsym(handle, slot.name.as_ptr().cast::<c_char>()) };
        let missing = || format!("the Z3 solver has no {}; it is too old", slot.name.trim_end_matches('\0'));
        if function.is_null() { Err(missing()) } else { Ok(function) }
    });
    let function = found.unwrap_or_else(|why| {
        let _ = writeln!(io::stderr(), "verifix: {why}");
        std::process::exit(2)
    });
    slot.function.store(function, Ordering::Release);
    function
}

/// With the slot in `r11`. It keeps the registers that hold Z3's arguments: six words, and doubles, of which no
/// function takes more than two.
#[unsafe(naked)]
unsafe extern "C" fn first_call() {
    naked_asm!(
        "push rdi; push rsi; push rdx; push rcx; push r8; push r9",
        "sub rsp, 24",
        "movsd [rsp], xmm0; movsd [rsp + 8], xmm1",
        "mov rdi, r11",
        "call {fill}",
        "movsd xmm0, [rsp]; movsd xmm1, [rsp + 8]",
        "add rsp, 24",
        "pop r9; pop r8; pop rcx; pop rdx; pop rsi; pop rdi",
        "jmp rax",
        fill = sym fill,
    )
}

macro_rules! stubs {
    ($($name:ident)*) => {$(
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            static SLOT: Slot =
                Slot { function: AtomicPtr::new(first_call as *mut c_void), name: concat!(stringify!($name), "\0") };
            naked_asm!("mov r11, [rip + {slot}@GOTPCREL]", "jmp [r11]", slot = sym SLOT)
        }
    )*};
}

include!(concat!(env!("OUT_DIR"), "/z3_functions.rs"));
