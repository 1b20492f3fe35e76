//! Fact text, tables and serde, on programs that the macro made.

mod round_trips;
mod serde;
