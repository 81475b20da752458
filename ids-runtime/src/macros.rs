//! The ghost statements, and the macros that declare ghost functions.
//!
//! `#[fwyb]` replaces the arguments of each ghost statement by an error for macros that only share
//! its name, which the true ones discard. Any other use has escaped `#[fwyb]`.

/// Ghost code: it helps the proof, and is erased from the program.
///
/// - In a `#[fwyb]` function it holds `let`, `if`, loops, writes to ghost fields and calls of
///   ghost functions. Its variables last to the end of the enclosing block.
/// - As the last arguments of a call, `ghost!(E)` gives the values of `#[ghost]` parameters.
/// - At item level it declares ghost functions, which may have contracts.
///
/// ```
/// # use ids_runtime::prelude::*;
/// ghost! {
///     #[requires(0 <= a && a <= b)]
///     #[ensures(a / 2 <= b)]
///     fn halving_shrinks(a: Int, b: Int) {}
/// }
///
/// #[fwyb]
/// #[requires(n <= limit)]
/// #[ensures(result <= limit)]
/// fn half(n: u32, #[ghost] limit: Int) -> u32 {
///     ghost! { halving_shrinks(n, limit); }
///     n / 2
/// }
///
/// #[fwyb]
/// fn quarter(n: u32) -> u32 {
///     half(n / 2, ghost!(n))
/// }
/// # assert_eq!(quarter(12), 3);
/// ```
#[macro_export]
macro_rules! ghost {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($functions:tt)*) => { $crate::__private::ghost_items! { $crate $($functions)* } };
}

/// Declares abbreviations for specifications. They may not be recursive.
///
/// A function without a body is an unknown property of an opaque value, for [`extern_spec!`](crate::extern_spec).
///
/// ```
/// # use ids_runtime::prelude::*;
/// spec! {
///     fn between(low: Int, n: Int, high: Int) -> bool { low <= n && n <= high }
/// }
/// ```
#[macro_export]
macro_rules! spec {
    ($($functions:tt)*) => { $crate::__private::spec_items! { $crate $($functions)* } };
}

/// Gives contracts to functions of other crates. They are trusted, and every report lists them.
///
/// ```
/// # use ids_runtime::prelude::*;
/// spec! { fn length(text: &String) -> Int; }
///
/// extern_spec! {
///     mod std {
///         mod convert {
///             #[ensures(result == value)]
///             fn identity<T>(value: T) -> T;
///         }
///     }
///
///     impl String {
///         #[ensures(result == length(self))]
///         fn len(&self) -> usize;
///
///         #[ensures(length(self) == 0)]
///         fn clear(&mut self);
///     }
/// }
/// ```
#[macro_export]
macro_rules! extern_spec {
    ($($items:tt)*) => { $crate::__private::extern_items! { $($items)* } };
}

/// `fix!(x, ..)`: for each node in turn, recomputes its defined ghost fields and proves its clauses.
///
/// `fix!(x, except = [clause])` leaves that clause open. It passes over `nil`.
#[macro_export]
macro_rules! fix {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($nodes:tt)*) => {
        $crate::__outside_fwyb!("fix")
    };
}

/// `assert_lc!(x, ..)`: proves the local condition of these nodes here, so that they are no
/// longer broken. It passes over `nil`.
#[macro_export]
macro_rules! assert_lc {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($nodes:tt)*) => {
        $crate::__outside_fwyb!("assert_lc")
    };
}

/// `infer_lc!(x, ..)`: brings the local condition of these nodes into the proof, if they are not
/// broken. That is automatic for the nodes that a function names, and for their neighbours.
#[macro_export]
macro_rules! infer_lc {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($nodes:tt)*) => {
        $crate::__outside_fwyb!("infer_lc")
    };
}

/// `check!(E)`: proves that a specification holds here. Nothing is checked at run time.
#[macro_export]
macro_rules! check {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($condition:tt)*) => {
        $crate::__outside_fwyb!("check")
    };
}

/// `assume!(E)`: takes a specification for true, without proof. Every report lists it.
#[macro_export]
macro_rules! assume {
    (::core::compile_error!($for_lookalikes:literal)) => {{}};
    ($($condition:tt)*) => {
        $crate::__outside_fwyb!("assume")
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __outside_fwyb {
    ($name:literal) => {
        ::core::compile_error!(::core::concat!(
            "`",
            $name,
            "!` is a ghost statement: put `#[fwyb]` on the enclosing function"
        ))
    };
}
