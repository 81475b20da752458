//! `From` and `Into`, `..base`, and methods of `Result`.

use ids_runtime::prelude::*;

#[fwyb]
#[ensures(result == Some(parcel))]
pub fn wrap<T>(parcel: T) -> Option<T> {
    parcel.into()
}

#[fwyb]
#[ensures(result == None)]
pub fn bad_wrap<T>(parcel: T) -> Option<T> {
    parcel.into()
}

#[fwyb]
#[ensures(result == parcel)]
pub fn same<T>(parcel: Option<T>) -> Option<T> {
    parcel.into()
}

#[fwyb]
pub fn from_paths(small: u8) {
    let some = Option::from(small);
    let twice: Option<Option<u8>> = Option::from(some);
    let boxed = Box::from(small);
    let wide: Option<u8> = small.into();
    assert!(twice == Some(Some(small)) && *boxed == small && wide == some);
}

#[fwyb]
pub fn bad_from_paths(maybe: Option<u8>) {
    let twice: Option<Option<u8>> = Option::from(maybe);
    assert!(twice.is_some() == maybe.is_some());
}

#[intrinsic]
#[derive(Clone, Copy, PartialEq)]
pub struct Badge(u8);

#[fwyb]
impl From<Badge> for usize {
    #[ensures(result == id.0 + 1)]
    fn from(id: Badge) -> usize {
        id.0 as usize + 1
    }
}

#[fwyb]
impl From<u8> for Badge {
    #[ensures(result.0 == number)]
    fn from(number: u8) -> Badge {
        Badge(number)
    }
}

#[fwyb]
#[ensures(result == number + 1)]
pub fn annotated(number: u8) -> usize {
    let id: Badge = number.into();
    id.into()
}

#[fwyb]
#[ensures(result == id.0)]
pub fn bad_annotated(id: Badge) -> usize {
    id.into()
}

#[fwyb]
#[ensures(result == match given { Ok(it) => Ok(it), Err(code) => Err(Badge(code)) })]
pub fn converts_error(given: Result<bool, u8>) -> Result<bool, Badge> {
    let value = given?;
    Ok(value)
}

#[fwyb]
#[ensures(result != Err(Badge(3)))]
pub fn bad_converts_error(given: Result<bool, u8>) -> Result<bool, Badge> {
    let value = given?;
    Ok(value)
}

#[fwyb(inline)]
fn start(at: impl Into<Option<Badge>>) -> Option<Badge> {
    let at = at.into();
    at
}

#[fwyb(inline)]
fn widen<N: Into<u64>>(number: N) -> u64 {
    number.into()
}

#[fwyb]
pub fn through_bounds(id: Badge, maybe: Option<Badge>, small: u8) {
    assert!(start(id) == Some(id) && start(maybe) == maybe && widen(small) == small as u64);
}

#[fwyb]
pub fn bad_through_bounds(maybe: Option<Badge>) {
    assert!(start(maybe).is_some());
}

#[fwyb]
#[ensures(result.is_some())]
pub fn bad_any_impl(at: impl Into<Option<Badge>>) -> Option<Badge> {
    at.into()
}

#[intrinsic]
pub struct Sly(u8);

macro_rules! own_into {
    ($name:ident) => {
        impl Sly {
            fn $name(self) -> Option<Sly> {
                None
            }
        }
    };
}
own_into!(into);

#[fwyb]
#[ensures(result.is_some())]
pub fn never_own_into(sly: Sly) -> Option<Sly> {
    sly.into()
}

#[intrinsic]
pub struct Parcel<T> {
    weight: u32,
    era: u16,
    content: T,
}

#[fwyb]
#[ensures(result.era == 1 && result.weight == parcel.weight && result.content == parcel.content)]
pub fn update<T>(parcel: Parcel<T>) -> Parcel<T> {
    Parcel { era: 1, ..parcel }
}

#[fwyb]
#[ensures(result.era == parcel.era)]
pub fn bad_update<T>(parcel: Parcel<T>) -> Parcel<T> {
    Parcel { era: 1, ..parcel }
}

/// The base is read after the fields.
#[fwyb]
#[ensures(result.weight == 7 && result.era == old(parcel.era))]
pub fn base_comes_last(parcel: &mut Parcel<u8>) -> Parcel<u8> {
    Parcel {
        era: {
            parcel.weight = 7;
            parcel.era
        },
        ..*parcel
    }
}

#[fwyb]
#[ensures(result.weight == 2 && result.era == 1 && result.content == 9)]
pub fn base_is_a_call() -> Parcel<u8> {
    Parcel { weight: 2, ..update(Parcel { weight: 0, era: 0, content: 9 }) }
}

#[fwyb]
pub fn results(first: Result<u8, bool>) {
    assert!(first.and(Ok(1)).is_ok() == first.is_ok());
    assert!(first.or(Err(0u8)).ok() == first.ok());
    assert!(first.map_or_else(|_| 0, |it| it) == first.unwrap_or_default());
}

#[fwyb]
pub fn bad_expect_err(first: Result<u8, bool>) -> bool {
    first.expect_err("no error")
}
