//! What the examples' tests share.

use proptest::test_runner::{Config, RngSeed};

/// Few cases from a fixed seed, and no files of failures.
pub fn config() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(0x1d5),
        failure_persistence: None,
        ..Config::default()
    }
}
