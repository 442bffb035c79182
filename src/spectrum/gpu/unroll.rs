//! Writes out the loops that a shader marks `// unrolled`.
//!
//! An array that is indexed in a loop would live in a GPU's slow private memory, and wgpu's guard
//! against endless loops hides from a driver that these are short.

/// `source` with each `for (var k = FIRST; k < END; k++) { // unrolled` written out.
///
/// FIRST and END are numbers, or `names`, or the counters of unrolled loops around it.
pub(super) fn unrolled(source: &str, names: &[(&str, usize)]) -> String {
    let mut out = String::new();
    write(&source.lines().collect::<Vec<_>>(), names, &mut out);
    out
}

fn write(mut lines: &[&str], names: &[(&str, usize)], out: &mut String) {
    while let Some((&line, rest)) = lines.split_first() {
        lines = rest;
        if !line.ends_with("{ // unrolled") {
            out.extend([line, "\n"]);
            continue;
        }
        let indent = &line[..line.len() - line.trim_start().len()];
        let len = lines.iter().take_while(|line| line.strip_prefix(indent) != Some("}")).count();
        let words: Vec<_> = line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
        let value = |word: &str| {
            let named = names.iter().find(|(name, _)| *name == word).map(|&(_, value)| value);
            named.or(word.parse().ok()).expect("the bounds of an unrolled loop are known")
        };
        for count in value(words[4])..value(words[7]) {
            out.push_str(&format!("{indent}{{ const {} = {count};\n", words[2]));
            write(&lines[..len], &[&[(words[2], count)], names].concat(), out);
            out.extend([indent, "}\n"]);
        }
        lines = &lines[len + 1..];
    }
}
