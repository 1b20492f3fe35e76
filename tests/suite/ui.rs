//! Compile errors, as users see them. After a deliberate change, run with `TRYBUILD=overwrite`.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("ui/**/*.rs");
}
