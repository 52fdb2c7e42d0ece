/// It stands in for `malloc` too, so Z3 gains as well.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    verifix::run()
}
