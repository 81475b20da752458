//! Runs two functions from the same seeds, and compares all that they do.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::values::{self, note};

const SEEDS: u64 = 200;

#[derive(Default)]
pub struct Comparisons {
    /// For each model, as `option::map`, the types that it was run on.
    pub owners: BTreeMap<String, BTreeSet<&'static str>>,
    pub faults: Vec<String>,
}

impl Comparisons {
    pub fn add(&mut self, name: String, owner: &'static str, difference: Option<String>) {
        self.faults.extend(difference.map(|it| format!("`{name}` on `{owner}`: {it}")));
        self.owners.entry(name).or_default().insert(owner);
    }
}

/// Compares calls such as `take(&mut any())` of the models in one file with the functions of the
/// same names. They are free ones, or those of `$real`, with their models in `$holder` or free.
macro_rules! compare {
    ($all:ident, $file:ident; $($name:ident $args:tt;)*) => {$(
        compare!(@one $all, $file, (), $name, models::$file::$name $args, std::$file::$name $args);
    )*};
    ($all:ident, $file:ident as $real:ty; $($name:ident $args:tt;)*) => {$(
        compare!(@one $all, $file, $real, $name, models::$file::$name $args, <$real>::$name $args);
    )*};
    ($all:ident, $file:ident, $holder:ty, $real:ty; $($name:ident $args:tt;)*) => {$(
        compare!(@one $all, $file, $real, $name, <$holder>::$name $args, <$real>::$name $args);
    )*};
    (@one $all:ident, $file:ident, $owner:ty, $name:ident, $model:expr, $real:expr) => {
        // A result may borrow from the arguments, so it is noted before they are dropped.
        #[allow(unused_unsafe)]
        let difference = crate::compare::difference(
            || unsafe { crate::values::note("result", $model) },
            || unsafe { crate::values::note("result", $real) },
        );
        let name = format!("{}::{}", stringify!($file), stringify!($name));
        $all.add(name, std::any::type_name::<$owner>(), difference);
    };
}

/// The first seed from which two functions do different things.
pub fn difference<R: Debug>(model: impl Fn() -> R, real: impl Fn() -> R) -> Option<String> {
    (0..SEEDS).find_map(|seed| {
        let (model, real) = (events(seed, &model), events(seed, &real));
        (model != real).then(|| format!("seed {seed}\n  model {model:?}\n  real  {real:?}"))
    })
}

fn events<R: Debug>(seed: u64, run: impl Fn() -> R) -> Vec<String> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match IS_QUIET.get() {
            true => note("panic", ()),
            false => usual(panic),
        }));
    });
    values::start(seed);
    IS_QUIET.set(true);
    drop(panic::catch_unwind(AssertUnwindSafe(|| note("end", run()))));
    IS_QUIET.set(false);
    values::finish()
}
