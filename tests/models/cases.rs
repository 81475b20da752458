//! One call for each model, which is made of the model and of the real function.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::marker::PhantomData;
use std::num::NonZero;
use std::ptr::NonNull;

use crate::compare::Comparisons;
use crate::models::clone::CloneFor;
use crate::models::cmp::OrdFor;
use crate::models::default::DefaultFor;
use crate::models::{self, Impl};
use crate::values::{Token, any, call};

type Maybe = Option<Token>;
type Either = Result<Token, Token>;

pub fn all() -> Comparisons {
    let mut all = Comparisons::default();
    for add in [option, result, order, integers, memory, collections, defaults] {
        add(&mut all);
    }
    all
}

fn option(all: &mut Comparisons) {
    compare! { all, option, Impl<Maybe>, Maybe;
        is_some(&any());
        is_none(&any());
        is_some_and(any(), call);
        is_none_or(any(), call);
        as_ref(&any());
        as_mut(&mut any());
        unwrap(any());
        expect(any(), "message");
        unwrap_unchecked(Some(any()));
        unwrap_or(any(), any());
        unwrap_or_else(any(), || call(()));
        unwrap_or_default(any());
        map(any(), call::<Token>);
        map_or(any(), any(), call::<Token>);
        map_or_else(any(), || call(()), call::<Token>);
        ok_or(any(), any::<Token>());
        ok_or_else(any(), || call::<Token>(()));
        and(any(), any::<Maybe>());
        and_then(any(), call::<Maybe>);
        filter(any(), |it| call(it));
        or(any(), any());
        or_else(any(), || call(()));
        xor(any(), any());
        zip(any(), any::<Maybe>());
        take(&mut any());
        replace(&mut any(), any());
        insert(&mut any(), any());
        get_or_insert_with(&mut any(), || call(()));
    }
    compare! { all, option, Impl<Option<Maybe>>, Option<Maybe>; flatten(any()); }
    compare! { all, option, Impl<Option<Box<Token>>>, Option<Box<Token>>;
        as_deref(&any());
        as_deref_mut(&mut any());
    }
    compare! { all, option, Impl<Option<&u8>>, Option<&u8>; copied(any()); as_deref(&any()); }
    compare! { all, option, Impl<Option<&mut u8>>, Option<&mut u8>; copied(any()); cloned(any()); }
    compare! { all, option, Impl<Option<&Token>>, Option<&Token>; cloned(any::<Maybe>().as_ref()); }
    compare! { all, bool, Impl<bool>, bool;
        then(any(), || call::<Token>(()));
        then_some(any(), any::<Token>());
    }
}

fn result(all: &mut Comparisons) {
    compare! { all, result, Impl<Either>, Either;
        is_ok(&any());
        is_err(&any());
        is_ok_and(any(), call);
        is_err_and(any(), call);
        ok(any());
        err(any());
        as_ref(&any());
        as_mut(&mut any());
        unwrap(any());
        expect(any(), "message");
        unwrap_err(any());
        unwrap_or(any(), any());
        unwrap_or_else(any(), call);
        map(any(), call::<Token>);
        map_err(any(), call::<Token>);
        map_or(any(), any(), call::<Token>);
        and_then(any(), call::<Either>);
        or_else(any(), call::<Either>);
        map_or_else(any(), call::<Token>, call::<Token>);
        and(any(), any::<Either>());
        or(any(), any::<Either>());
        expect_err(any(), "message");
        unwrap_or_default(any());
        unwrap_unchecked(Ok(any()));
    }
    compare! { all, result, Impl<Result<&u8, Token>>, Result<&u8, Token>; copied(any()); }
    compare! { all, result, Impl<Result<Maybe, Token>>, Result<Maybe, Token>; transpose(any()); }
}

fn order(all: &mut Comparisons) {
    compare! { all, cmp; min(any::<Token>(), any()); max(any::<Token>(), any()); }
    compare! { all, cmp, OrdFor<Token>, Token; clamp(any(), any(), any()); }
    compare! { all, cmp, OrdFor<i8>, i8; clamp(any(), any(), any()); }
    compare! { all, cmp, Impl<Ordering>, Ordering;
        is_lt(any());
        is_le(any());
        is_eq(any());
        is_ne(any());
        is_ge(any());
        is_gt(any());
        reverse(any());
        then(any(), any());
        then_with(any(), || call(()));
    }
}

fn integers(all: &mut Comparisons) {
    macro_rules! each {
        ($($module:ident)*) => {$({
            use models::$module::{Impl, Int, Signed};
            compare! { all, num, Impl<Int>, Int;
                checked_neg(any());
                wrapping_neg(any());
                abs_diff(any(), any());
            }
            compare! { all, num, Impl<Signed>, Signed;
                is_negative(any());
                is_positive(any());
                abs(any());
                signum(any());
            }
        })*};
    }
    each!(num_i8 num_u8 num_i32 num_usize num_i128 num_u128);
    compare! { all, non_zero, Impl<NonZero<i32>>, NonZero<i32>; new(any()); }
    compare! { all, non_zero, Impl<NonZero<u8>>, NonZero<u8>;
        checked_add(any(), any());
        saturating_add(any(), any());
    }
}

fn memory(all: &mut Comparisons) {
    compare! { all, mem; take(&mut any::<Token>()); }
    compare! { all, ptr;
        from_ref(any::<&u8>());
        from_mut(any::<&mut u8>());
        eq(any::<*const u8>(), any());
    }
    compare! { all, ptr, Impl<*const u8>, *const u8; cast_mut(any()); as_ref(any()); }
    compare! { all, ptr, Impl<*mut u8>, *mut u8; cast_const(any()); as_ref(any()); as_mut(any()); }
    compare! { all, ptr, Impl<NonNull<u8>>, NonNull<u8>; as_ref(&any()); as_mut(&mut any()); }
    compare! { all, boxed, Impl<Box<Token>>, Box<Token>; leak(any()); }
    compare! { all, clone, CloneFor<Option<i32>>, Option<i32>; clone(&any()); }
}

fn collections(all: &mut Comparisons) {
    compare! { all, slice as [Token];
        is_empty(&any::<Vec<Token>>());
        get(&any::<Vec<Token>>(), any::<usize>());
        get_mut(&mut any::<Vec<Token>>(), any::<usize>());
        first(&any::<Vec<Token>>());
        first_mut(&mut any::<Vec<Token>>());
        last(&any::<Vec<Token>>());
        last_mut(&mut any::<Vec<Token>>());
    }
    compare! { all, slice as Vec<Token>;
        clear(&mut any::<Vec<Token>>());
        swap_remove(&mut any::<Vec<Token>>(), any::<usize>());
    }
    compare! { all, vec, Impl<Vec<Token>>, Vec<Token>;
        is_empty(&any());
        swap_remove(&mut any(), any::<usize>() % 3);
    }
    compare! { all, vec, Impl<Vec<Token>>, [Token];
        get(&any::<Vec<Token>>(), any::<usize>());
        get_mut(&mut any::<Vec<Token>>(), any::<usize>());
        get_unchecked(&Vec::from([any(), any()]), any::<usize>() % 2);
        get_unchecked_mut(&mut Vec::from([any(), any()]), any::<usize>() % 2);
        first(&any::<Vec<Token>>());
        first_mut(&mut any::<Vec<Token>>());
        last(&any::<Vec<Token>>());
        last_mut(&mut any::<Vec<Token>>());
    }
    compare! { all, hash_map, Impl<HashMap<u8, u8>>, HashMap<u8, u8>; is_empty(&any()); }
}

fn defaults(all: &mut Comparisons) {
    macro_rules! each {
        ($($ty:ty),*) => {$(compare! { all, default, DefaultFor<$ty>, $ty; default(); })*};
    }
    each!(bool, i32, Maybe, PhantomData<Token>, *const u8, *mut u8, Vec<Token>);
}
