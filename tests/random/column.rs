//! The oracle's values as the Rust values of declared columns.

use herbrand_oracle::Value;

pub trait Column {
    fn of(value: &Value) -> Self;
}

macro_rules! columns {
    ($($accessor:ident: $($column:ty),*;)*) => {$($(
        impl Column for $column {
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn of(value: &Value) -> Self {
                value.$accessor().unwrap().try_into().unwrap()
            }
        }
    )*)*};
}

columns! {
    integer: u8, i16, u32, i32, u64, i64, usize, i128;
    text: String, &'static str;
}
