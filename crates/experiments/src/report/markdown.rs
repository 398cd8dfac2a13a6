//! A page as Markdown, for a repository's site. Its figures are the PNG files beside it.

use super::{Block, MARK, Page, Span, slot_lines};

pub fn markdown(page: &Page) -> String {
    let blocks: Vec<String> = page
        .blocks
        .iter()
        .map(|block| block_markdown(page, block))
        .collect();
    format!(
        "{MARK}\n\n# {}\n\n{}\n",
        escape(page.title),
        blocks.join("\n\n")
    )
}

/// For a page's slot, which takes no figures.
pub fn markdown_blocks(blocks: &[Block]) -> String {
    let paragraph = |block| block_markdown(&Page::default(), block) + "\n";
    blocks.iter().map(paragraph).collect::<Vec<_>>().join("\n")
}

fn block_markdown(page: &Page, block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("## {}", escape(text)),
        Block::Text("", text) => escape(text),
        Block::Text(lead, text) => format!("**{lead}.** {}", escape(text)),
        Block::Warning(text) => format!("> **{}**", escape(text)),
        Block::Verdict(verdict) => format!("**Verdict: {verdict}.**"),
        // Indented, since no text can end such a block early.
        Block::Code(text) => text
            .lines()
            .map(|line| format!("    {line}"))
            .collect::<Vec<_>>()
            .join("\n"),
        Block::List(spans) => spans
            .iter()
            .map(|item| format!("- {}", span(item)))
            .collect::<Vec<_>>()
            .join("\n"),
        Block::Slot(name) => slot_lines(name).join("\n"),
        Block::Table(rows) => {
            let line = |row: &Vec<Span>| {
                format!(
                    "| {} |",
                    row.iter().map(span).collect::<Vec<_>>().join(" | ")
                )
            };
            let mut lines: Vec<String> = rows.iter().map(line).collect();
            lines.insert(1, format!("|{}", "---|".repeat(rows[0].len())));
            lines.join("\n")
        }
        Block::Figure(name) => page.image(name).map_or_else(String::new, |image| {
            format!("![Figure: {}]({})", escape(name), image.path)
        }),
    }
}

fn span(span: &Span) -> String {
    match span {
        Span::Text(text) | Span::Number(text) => escape(text),
        Span::Measures(measures) => measures
            .iter()
            .map(|(quantity, value)| format!("{}: **{value}**", escape(quantity)))
            .collect::<Vec<_>>()
            .join("<br>"),
        Span::Verdict(verdict) => format!("**{verdict}**"),
        Span::Link(text, address) => format!("[{}]({address})", escape(text)),
    }
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '|' | '#' | '~' | '$' => {
            format!("\\{c}")
        }
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}
