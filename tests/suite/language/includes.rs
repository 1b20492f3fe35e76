//! Rules from files.

use super::{facts, sorted};

#[test]
fn a_file_holds_declarations_and_includes_its_neighbours() {
    herbrand::datalog! { struct Parity; #include "suite/language/rules/parity.lp". }
    let mut parity = Parity::new();
    parity.n.extend([1_u8, 2, 3, 4]);
    let model = parity.run().unwrap();
    assert_eq!((sorted(&model.even), sorted(&model.large)), (vec![2, 4], vec![3, 4]));
    parity.n.insert(0);
    let message = parity.run().unwrap_err().to_string();
    assert!(message.contains("suite/language/rules/limits.lp:2"), "{message}");
}

#[test]
fn encodings_and_line_ends_read_alike() {
    herbrand::datalog! { struct Marked; #include "suite/language/rules/bom_crlf.lp". }
    herbrand::datalog! { struct Wide; #include "suite/language/rules/utf16.lp". }
    herbrand::datalog! { struct Latin; #include "suite/language/rules/latin1_comment.lp". }
    let expected = r#"city("Zürich"). known("Zürich")."#;
    assert_eq!(facts(&Marked::new().run().unwrap()), expected);
    assert_eq!(facts(&Wide::new().run().unwrap()), expected);
    assert_eq!(facts(&Latin::new().run().unwrap()), expected);
}
