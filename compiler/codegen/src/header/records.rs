//! C structs whose members lie exactly where the compiled program has them.

use std::fmt::Write;

/// One member, or several names for the same bytes.
pub struct Member {
    pub offset: u32,
    pub size: u32,
    pub declaration: String,
    pub comment: String,
}

/// The lines between a struct's braces. Gaps are filled in, so that no compiler's own padding
/// matters. Members that start together share a union; one that starts inside another is left out.
pub fn body(mut members: Vec<Member>, size: u32) -> String {
    members.sort_by_key(|member| member.offset);
    let mut text = String::new();
    let mut end = 0;
    let fill = |text: &mut String, from: u32, to: u32| {
        if to > from {
            let _ = writeln!(text, "    uint8_t plcc_gap_{from}[{}];", to - from);
        }
    };
    for group in members.chunk_by(|a, b| a.offset == b.offset) {
        let offset = group[0].offset;
        if offset < end {
            continue;
        }
        fill(&mut text, end, offset);
        let declarations: Vec<String> =
            group.iter().map(|member| format!("{};", member.declaration)).collect();
        let line = match &declarations[..] {
            [one] => one.clone(),
            several => format!("union {{ {} }};", several.join(" ")),
        };
        let _ = match group[0].comment.as_str() {
            "" => writeln!(text, "    {line}"),
            comment => writeln!(text, "    {line} /* {comment} */"),
        };
        end = offset + group.iter().map(|member| member.size).max().unwrap_or_default();
    }
    fill(&mut text, end, size);
    text
}
