//! A page as one HTML file, with its style and figures inside.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Block, MARK, Page, Span, anchor, slot_lines};

const STYLE: &str = include_str!("style.css");

pub fn html(page: &Page) -> String {
    let title = escape(page.title);
    let body: String = page
        .blocks
        .iter()
        .map(|block| block_html(page, block) + "\n")
        .collect();
    format!(
        "<!doctype html>\n{MARK}\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n<h1>{title}</h1>\n\
         {body}</main>\n</body>\n</html>\n"
    )
}

/// For a page's slot, which takes no figures.
pub fn html_blocks(blocks: &[Block]) -> String {
    let line = |block| block_html(&Page::default(), block) + "\n";
    blocks.iter().map(line).collect()
}

fn block_html(page: &Page, block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("<h2 id=\"{}\">{}</h2>", anchor(text), escape(text)),
        Block::Text("", text) => format!("<p>{}</p>", escape(text)),
        Block::Text(lead, text) => format!("<p><b>{lead}.</b> {}</p>", escape(text)),
        Block::Warning(text) => format!("<p class=\"warning\">{}</p>", escape(text)),
        Block::Verdict(verdict) => format!(
            "<p><b>Verdict:</b> {}</p>",
            span_html(&Span::Verdict(verdict))
        ),
        Block::Code(text) => format!("<pre>{}</pre>", escape(text)),
        Block::List(spans) => format!("<ul>{}</ul>", each("li", spans)),
        Block::Slot(name) => slot_lines(name).join("\n"),
        Block::Table(rows) => {
            let row = |(at, spans): (usize, &Vec<Span>)| {
                format!(
                    "<tr>{}</tr>\n",
                    each(if at == 0 { "th" } else { "td" }, spans)
                )
            };
            format!(
                "<div class=\"wide\"><table>\n{}</table></div>",
                rows.iter().enumerate().map(row).collect::<String>()
            )
        }
        Block::Figure(name) => page.image(name).map_or_else(String::new, |image| {
            format!(
                "<figure><img alt=\"Figure: {}\" src=\"data:image/png;base64,{}\">\
                 <figcaption>{}</figcaption></figure>",
                escape(name),
                BASE64_STANDARD.encode(image.png),
                escape(image.caption),
            )
        }),
    }
}

fn each(tag: &str, spans: &[Span]) -> String {
    spans
        .iter()
        .map(|span| format!("<{tag}>{}</{tag}>", span_html(span)))
        .collect()
}

fn span_html(span: &Span) -> String {
    // An interval may go on a line of its own.
    let number = |text: &str| {
        format!(
            "<span class=\"number\">{}</span>",
            escape(text).replace(" (", "</span> <span class=\"number\">(")
        )
    };
    match span {
        Span::Text(text) => escape(text),
        Span::Number(text) => number(text),
        Span::Measures(measures) => measures
            .iter()
            .map(|(quantity, value)| {
                format!("<div>{}: <b>{}</b></div>", escape(quantity), number(value))
            })
            .collect(),
        Span::Verdict(verdict) => format!("<span class=\"verdict {verdict}\">{verdict}</span>"),
        Span::Link(text, address) => {
            format!("<a href=\"{}\">{}</a>", escape(address), escape(text))
        }
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
