//! The `eqbase` command.

// An e-graph is mostly small allocations, which the system allocator makes a third of the run time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The allocator reserves a gigabyte of addresses at a time. Under `ulimit -v` that leaves none for the
/// stack of a deep term, so the program starts again with a smaller reserve. The allocator reads that
/// setting only from the environment.
#[cfg(target_os = "linux")]
fn fit_address_limit() {
    use std::os::unix::process::CommandExt;

    const RESERVE: &str = "MIMALLOC_ARENA_RESERVE";
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let is_limited = limit.is_some_and(|it| !it.trim_start().starts_with("unlimited"));
    if is_limited && std::env::var_os(RESERVE).is_none() {
        let mut args = std::env::args_os();
        let mut command = std::process::Command::new("/proc/self/exe");
        command.arg0(args.next().unwrap_or_default()).args(args);
        // This returns only if it fails, and then the usual reserve has to do.
        let _ = command.env(RESERVE, "32MiB").env("MALLOC_ARENA_MAX", "1").exec();
    }
}

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    fit_address_limit();
    eqbase::run()
}
