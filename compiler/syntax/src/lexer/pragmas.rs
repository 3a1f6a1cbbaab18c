//! `{ ... }`. Most pragmas only speak to an editor. One that would change what the program does
//! is obeyed or reported, never just skipped.

use plcc_source::{Code, Diagnostic};

use super::Lexer;
use super::comments::Nesting;

const CONDITIONALS: [&str; 3] = ["if", "ifdef", "ifndef"];
const ATTRIBUTES_WITH_MEANING: [&str; 4] =
    ["pack_mode", "call_after_init", "to_string", "call_after_global_init_slot"];

/// What follows the keyword, if this is the whole text of an `{allow ...}` pragma.
pub fn allow_list(pragma: &str) -> Option<&str> {
    const KEYWORD: &str = "allow";
    let inside = pragma.strip_prefix('{')?.strip_suffix('}')?.trim_start();
    let (keyword, list) = inside.split_at_checked(KEYWORD.len())?;
    let ends_word = list.chars().next().is_none_or(char::is_whitespace);
    (keyword.eq_ignore_ascii_case(KEYWORD) && ends_word).then_some(list)
}

/// The length of the `{allow ...}` that the text starts with. A ladder takes no other pragma.
pub(super) fn allow_length(text: &str) -> Option<usize> {
    let length = "{}".len() + text.strip_prefix('{')?.find(['}', '\n'])?;
    allow_list(&text[..length]).map(|_| length)
}

impl Lexer<'_> {
    pub(super) fn pragma(&mut self) {
        if !self.skip_to("}", "pragma", Nesting::Nested) {
            return;
        }
        if allow_list(self.raw.slice()).is_some() {
            // What it covers is known only once the file is parsed.
            return;
        }
        let text = self.raw.slice().trim_matches(['{', '}']).to_lowercase();
        let mut words =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|w| !w.is_empty());
        let unsupported = match (words.next().unwrap_or_default(), words.next()) {
            ("external", None) => return self.out.external_marks.push(self.span()),
            ("dialect", Some("iec")) => return,
            ("dialect", name) => format!("the dialect `{}`", name.unwrap_or_default()),
            (first, _) if CONDITIONALS.contains(&first) => "conditional compilation".to_owned(),
            ("attribute", Some(name)) if ATTRIBUTES_WITH_MEANING.contains(&name) => {
                format!("the attribute `{name}`")
            }
            ("attribute" | "warning" | "info" | "text" | "region", _) => return,
            _ => return self.warn_of_c(&text),
        };
        let message = format!("{unsupported} is not supported");
        self.out.diagnostics.push(Diagnostic::new(Code::Unsupported, self.span(), message));
    }

    /// matiec pastes pragmas into the C that it writes, and OpenPLC programs make use of that.
    fn warn_of_c(&mut self, text: &str) {
        let calls = text.trim_end().ends_with(')') && text.contains('(');
        let assigns = text.contains('=') && !text.contains(":=");
        let is_statement = text.trim_end().ends_with(';') && text.contains(":=");
        if calls
            || assigns
            || is_statement
            || text.contains("#include")
            || text.contains(';') && !text.contains(":=")
        {
            let first_line = self.raw.slice().find('\n').unwrap_or(self.raw.slice().len());
            let (message, help) = if is_statement {
                ("braces make a pragma, so the code in them is not run", "take the braces away")
            } else {
                (
                    "this pragma holds C code, which is not run",
                    "call C through an `{external}` function; `TIME()` reads the clock",
                )
            };
            let warning = Diagnostic::new(Code::IgnoredPragma, self.part(0..first_line), message);
            self.out.diagnostics.push(warning.help(help));
        }
    }
}
