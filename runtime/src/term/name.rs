//! Which texts can stand without quotes.

/// Whether `text` is the name of a constant, function or predicate.
///
/// This is clingo's rule, widened to the identifiers beyond ASCII that a program written inside
/// Rust can hold.
pub(crate) fn is_name(text: &str) -> bool {
    let mut rest = text.trim_start_matches(['_', '\'']).chars();
    rest.next().is_some_and(|first| unicode_ident::is_xid_start(first) && !first.is_uppercase())
        && rest.all(continues_name)
        && text != "not"
}

/// Whether `character` may follow the first letter of a name.
#[inline]
pub(crate) fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character) || character == '\''
}
