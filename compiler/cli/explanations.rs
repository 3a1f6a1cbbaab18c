//! What each code means. The manual's page of codes is the only source.

use plcc_source::Code;

const PAGE: &str = include_str!("../../docs/codes.md");

/// One section of the page.
pub struct Explanation {
    pub code: Code,
    pub title: &'static str,
    /// The paragraph and the examples.
    pub markdown: &'static str,
}

impl Explanation {
    pub fn all() -> impl Iterator<Item = Self> {
        PAGE.split("\n## ").skip(1).filter_map(|section| {
            let (heading, markdown) = section.split_once('\n')?;
            let (id, title) = heading.split_once(':')?;
            Some(Self {
                code: Code::named(id).ok()?,
                title: title.trim(),
                markdown: markdown.trim(),
            })
        })
    }

    pub fn of(code: Code) -> Option<Self> {
        Self::all().find(|explanation| explanation.code == code)
    }

    /// The first paragraph, on one line.
    pub fn summary(&self) -> String {
        self.markdown.lines().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// With the examples indented instead of fenced.
    pub fn plain_text(&self) -> String {
        let (mut text, mut in_example) = (String::new(), false);
        for line in self.markdown.lines() {
            if line.starts_with("```") {
                in_example = !in_example;
            } else {
                let indent = if in_example && !line.is_empty() { "    " } else { "" };
                text.extend([indent, line, "\n"]);
            }
        }
        text
    }
}

/// Reads a code from the command line.
pub fn known_code(id: &str) -> Result<Code, String> {
    Code::named(id).map_err(|mistake| format!("{mistake}; `plcc explain` lists the codes"))
}
