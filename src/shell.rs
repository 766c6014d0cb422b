//! Commands printed for the user to paste.

/// `text` as one word of a POSIX shell command.
pub(crate) fn quote(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./:,=".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.to_owned();
    }
    // Quoting fails only on a NUL, which no argument can hold.
    shlex::try_quote(&text.replace('\0', "")).map(String::from).unwrap_or_default()
}
