//! `std::clone`.

use super::Copied;

pub struct CloneFor<T>(T);

impl<T: Copied> CloneFor<T> {
    pub fn clone(this: &T) -> T {
        *this
    }
}
