//! The title of an HTML file, as mod_autoindex finds it.

const TAG: &[u8] = b"<title>";

/// The title's source up to the next tag, on one line. It has no `<`, so it is never markup.
pub(super) fn classic_title(start: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = start.iter().copied().take_while(|&byte| byte != 0);
    // The byte that breaks a match does not start a new one, so `<<title>` is missed.
    let mut matched = 0;
    while let Some(&wanted) = TAG.get(matched) {
        matched = if bytes.next()?.eq_ignore_ascii_case(&wanted) { matched + 1 } else { 0 };
    }
    let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let source = bytes.take_while(|&byte| byte != b'<').skip_while(is_break);
    Some(source.map(|byte| if is_break(&byte) { b' ' } else { byte }).collect())
}
