//! A name whose imports are too many to follow is not taken for another item of that name.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
const LIMIT: u8 = 9;

mod m1 { pub use super::m2::LIMIT; }
mod m2 { pub use super::m3::LIMIT; }
mod m3 { pub use super::m4::LIMIT; }
mod m4 { pub use super::m5::LIMIT; }
mod m5 { pub use super::m6::LIMIT; }
mod m6 { pub use super::m7::LIMIT; }
mod m7 { pub use super::m8::LIMIT; }
mod m8 { pub use super::m9::LIMIT; }
mod m9 { pub use super::m10::LIMIT; }
mod m10 { pub use super::m11::LIMIT; }
mod m11 { pub use super::m12::LIMIT; }
mod m12 { pub use super::m13::LIMIT; }
mod m13 { pub use super::m14::LIMIT; }
mod m14 { pub use super::m15::LIMIT; }
mod m15 { pub use super::m16::LIMIT; }
mod m16 { pub use super::m17::LIMIT; }
mod m17 { pub use super::m18::LIMIT; }
mod m18 {
    #[ids_runtime::prelude::intrinsic]
    pub const LIMIT: u8 = 1;
}

mod near {
    use super::m17::LIMIT;
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == LIMIT)]
    fn imported() -> u8 {
        1
    }
}

mod far {
    use super::m1::LIMIT;
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == LIMIT)]
    fn never_the_enclosing_one() -> u8 {
        9
    }
}
