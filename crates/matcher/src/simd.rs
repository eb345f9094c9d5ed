//! Runs plain loops with the widest vector instructions that this processor has.
//!
//! The compiler never reorders or fuses floating-point operations, so each choice gives the same bits.

use std::cell::Cell;

use pulp::Arch;

thread_local! {
    static PORTABLE: Cell<bool> = const { Cell::new(false) };
}

/// The closure, and all that it calls, must be `#[inline(always)]` to gain anything.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    if PORTABLE.get() { Arch::Scalar } else { Arch::new() }.dispatch(work)
}

/// Runs `work` as an older processor would, so that the two ways can be compared.
pub fn with_portable_code<T>(work: impl FnOnce() -> T) -> T {
    let before = PORTABLE.replace(true);
    let result = work();
    PORTABLE.set(before);
    result
}
