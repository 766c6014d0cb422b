use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

/// The system's allocator, but running out of memory is a refusal with exit status 2, not an abort.
struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

fn granted(memory: *mut u8) -> *mut u8 {
    static IS_REFUSING: AtomicBool = AtomicBool::new(false);
    if !memory.is_null() {
        return memory;
    } else if IS_REFUSING.swap(true, Ordering::Relaxed) {
        // Another thread is about to end the process.
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let message =
        b"error: out of memory: raise the limit (ulimit -v), or use fewer jobs, machines \
        or --threads; whatever was saved so far is whole\n";
    std::io::stderr().write_all(message).ok();
    std::process::exit(2)
}

// SAFETY: every call goes to `System` as it is, and `granted` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

fn main() -> std::process::ExitCode {
    ratiohunt::cli::main()
}
