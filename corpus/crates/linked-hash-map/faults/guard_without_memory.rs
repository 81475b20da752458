//! The first `insert` writes through the result of `alloc` without a test for null. If memory has run
//! out, that is a segmentation fault, or in a debug build a panic of rustc's check for null.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

const SIGSEGV: i32 = 11;
const PANICKED: i32 = 3;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [program] = &arguments[..] {
        let limited = "ulimit -c 0; ulimit -v 30000; exec \"$0\" limited";
        let status = Command::new("sh").args(["-c", limited, program]).status();
        assert!(
            !status.is_ok_and(|it| it.signal() == Some(SIGSEGV) || it.code() == Some(PANICKED))
        );
        return;
    }
    std::panic::set_hook(Box::new(|_| std::process::exit(PANICKED)));
    let mut map = linked_hash_map::LinkedHashMap::new();
    // Each block has the size of a node.
    let mut block = Vec::<u64>::new();
    while block.try_reserve_exact(4).is_ok() {
        std::mem::forget(std::mem::take(&mut block));
    }
    map.insert(1_u64, 2_u64);
}
