//! How tightly clingo's operators bind. Only `**` groups to the right.

use super::ast::Binary;

pub const INTERVAL: u8 = 0;

/// `-` and `~` before a term. Unlike in mathematics, `-2 ** 2` is 4.
pub const PREFIX: u8 = 7;

pub fn of(operator: Binary) -> u8 {
    match operator {
        Binary::Xor => 1,
        Binary::Or => 2,
        Binary::And => 3,
        Binary::Add | Binary::Subtract => 4,
        Binary::Multiply | Binary::Divide | Binary::Remainder => 5,
        Binary::Power => 6,
    }
}
