//! JSON as Python writes it, with `NaN` and `Infinity` where the standard has only `null`.

use serde_json::Value;

pub(super) fn parse(text: &str) -> Result<Value, String> {
    let (mut standard, mut rest) = (String::with_capacity(text.len()), text);
    let (mut is_quoted, mut is_escaped) = (false, false);
    while let Some(next) = rest.chars().next() {
        let mut words = ["NaN", "Infinity", "-Infinity"].into_iter().filter(|_| !is_quoted);
        if let Some(after) = words.find_map(|word| rest.strip_prefix(word)) {
            standard.push_str("null");
            rest = after;
            continue;
        }
        is_quoted ^= next == '"' && !is_escaped;
        is_escaped = next == '\\' && !is_escaped;
        standard.push(next);
        rest = &rest[next.len_utf8()..];
    }
    serde_json::from_str(&standard).map_err(|error| format!("this is not valid JSON: {error}"))
}
