//! A name in a specification is not taken for another item where a macro declares or imports it.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
const LIMIT: u8 = 9;

spec! { fn limit() -> Int { LIMIT } }

mod low {
    use ids_runtime::prelude::*;

    #[intrinsic]
    pub const LIMIT: u8 = 1;

    spec! { pub fn limit() -> Int { LIMIT } }
}

macro_rules! items {
    ($($item:item)*) => { $($item)* };
}

mod unrelated {
    use ids_runtime::prelude::*;

    items! { const OTHER: u8 = 1; }

    #[fwyb]
    #[ensures(result == LIMIT && result == limit() && result < u8::MAX)]
    fn the_enclosing_one() -> u8 {
        9
    }
}

mod declared {
    use ids_runtime::prelude::*;

    items! { const LIMIT: u8 = 1; }

    #[fwyb]
    #[ensures(result == LIMIT)]
    fn unsupported_in_a_contract() -> u8 {
        9
    }

    #[fwyb]
    fn unsupported_in_a_body() {
        check!(LIMIT == 9);
    }

    ghost! {
        #[ensures(result == LIMIT)]
        fn unsupported_in_ghost_code() -> Int { 9 }
    }

    items! { const ZERO: u8 = 0; }

    #[fwyb]
    #[ensures(match result { ZERO => true, _ => false })]
    fn unsupported_in_a_pattern() -> u8 {
        9
    }

    spec! { fn local_limit() -> Int { LIMIT } }

    #[fwyb]
    #[ensures(result == local_limit())]
    fn unsupported_in_an_abbreviation() -> u8 {
        9
    }

    #[intrinsic]
    #[lc(at_limit: self.key == LIMIT)]
    struct UnsupportedNode {
        key: u8,
    }
}

mod through_a_glob {
    use super::*;

    #[fwyb]
    #[ensures(result == LIMIT && result == limit())]
    fn the_imported_one() -> u8 {
        9
    }
}

mod over_a_glob {
    use super::*;

    items! { use super::low::{LIMIT, limit}; }

    #[fwyb]
    #[ensures(result == limit())]
    fn unsupported_imported_abbreviation() -> u8 {
        9
    }

    #[fwyb]
    #[ensures(result == LIMIT)]
    fn unsupported_imported() -> u8 {
        9
    }

    #[fwyb]
    #[ensures(result == self::LIMIT)]
    fn unsupported_at_the_end_of_a_path() -> u8 {
        9
    }
}

mod over_a_primitive {
    use ids_runtime::prelude::*;

    items! { type u8 = u16; }

    type Byte = u8;

    #[fwyb]
    #[ensures(result == Byte::MAX)]
    fn unsupported_behind_an_alias() -> u32 {
        255
    }

    #[fwyb]
    #[ensures(result == u8::MAX)]
    fn unsupported_maximum() -> u32 {
        255
    }
}

mod shapes {
    use ids_runtime::prelude::*;

    #[intrinsic]
    pub enum Side { Left, Right }

    #[intrinsic]
    pub struct Id(pub u8);

    #[intrinsic]
    pub type Small = u8;

    #[intrinsic]
    const PRIVATE: u8 = 3;

    spec! { fn private() -> Int { PRIVATE } }

    impl Id {
        spec! { fn largest() -> Option<u8> { Some(u8::MAX) } }
    }
}

mod each_kind_of_name {
    use super::shapes::{Side::*, *};
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == (Side::Left, Right, Id(Small::MAX)) && Id::largest() == Some(255))]
    #[ensures(match result.2 { Id(number) => number > 0 })]
    fn through_globs() -> (Side, Side, Id) {
        (Left, Right, Id(255))
    }

    #[fwyb]
    #[ensures(result == PRIVATE && result == private())]
    fn the_only_one_is_private() -> u8 {
        3
    }
}

mod unimported {
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == Small::MAX && Side::Left != Side::Right && Id(PRIVATE) == Id(3))]
    fn the_only_ones() -> u8 {
        255
    }
}

mod like_a_parameter {
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == limit())]
    fn finds_the_abbreviation(limit: u8) -> u8 {
        9
    }

    mod hidden {
        use ids_runtime::prelude::*;

        items! { use crate::macro_names::low::limit; }

        #[fwyb]
        #[ensures(result == limit())]
        fn unsupported_behind_the_parameter(limit: u8) -> u8 {
            9
        }
    }
}
