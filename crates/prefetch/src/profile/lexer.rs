//! Cuts a profile into tokens. `//`, `--` or a `#` that no name follows starts a comment.

use std::fmt;

use unicode_normalization::char::is_combining_mark;

use crate::PrefetchError;
use crate::error::Place;

/// The longer first, where one opens another.
const SYMBOLS: [&str; 13] = [
    "<=", ">=", "!=", "<>", "==", "<", ">", "=", "(", ")", "{", "}", ",",
];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Word(String),
    /// `#Name`.
    Count(String),
    /// As it was written.
    Number(String),
    Text(String),
    Symbol(&'static str),
    End,
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Number(text) => write!(formatter, "`{text}`"),
            Self::Count(name) => write!(formatter, "`#{name}`"),
            Self::Text(text) => write!(formatter, "{text:?}"),
            Self::Symbol(symbol) => write!(formatter, "`{symbol}`"),
            Self::End => formatter.write_str("the end of the file"),
        }
    }
}

fn opens_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Whether what follows a word joins another to it, as in `content-type`.
fn is_joined(after: &str) -> bool {
    after
        .strip_prefix(['-', '.'])
        .is_some_and(|rest| rest.starts_with(opens_name))
}

/// They end with [`Token::End`].
pub(super) fn tokens(file: &str, text: &str) -> Result<Vec<(Token, Place)>, PrefetchError> {
    let (mut tokens, mut place) = (Vec::new(), Place { line: 1, column: 1 });
    for (mut rest, line) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        place = Place { line, column: 1 };
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            let run = |text: &str, also: &[char]| {
                text.find(|c: char| {
                    !c.is_alphanumeric() && !is_combining_mark(c) && c != '_' && !also.contains(&c)
                })
                .unwrap_or(text.len())
            };
            let (token, length) = match first {
                _ if first.is_whitespace() => (None, first.len_utf8()),
                '#' if after.starts_with(opens_name) => (
                    Some(Token::Count(after[..run(after, &[])].to_owned())),
                    1 + run(after, &[]),
                ),
                '#' if tokens.last().is_some_and(|(last, at): &(Token, Place)| {
                    at.line == line
                        && matches!(last, Token::Word(word) if word.eq_ignore_ascii_case("IF"))
                }) =>
                {
                    return Err(place.fault(file, "a count is written #Domain, with no space"));
                }
                _ if first == '#' || rest.starts_with("//") || rest.starts_with("--") => break,
                _ if opens_name(first) && is_joined(&rest[run(rest, &[])..]) => {
                    let name = &rest[..run(rest, &['-', '.'])];
                    let problem = format!(
                        "`{name}` is not a name, which has only letters, digits and _; an id or an attribute can go in quotes"
                    );
                    return Err(place.fault(file, problem));
                }
                _ if opens_name(first) => (
                    Some(Token::Word(rest[..run(rest, &[])].to_owned())),
                    run(rest, &[]),
                ),
                '0'..='9' | '.' | '-' | '+' => {
                    let length = run(rest, &['.', '-', '+']);
                    let length = rest[..length].find("--").unwrap_or(length);
                    (Some(Token::Number(rest[..length].to_owned())), length)
                }
                '"' | '\'' => {
                    let length = after
                        .find(first)
                        .ok_or_else(|| place.fault(file, "this quote is not closed on its line"))?;
                    (Some(Token::Text(after[..length].to_owned())), length + 2)
                }
                _ if let Some(symbol) =
                    SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) =>
                {
                    (Some(Token::Symbol(symbol)), symbol.len())
                }
                '“' | '”' | '‘' | '’' => {
                    return Err(place.fault(file, "a curly quote; retype it as a straight one"));
                }
                _ => {
                    return Err(place.fault(
                        file,
                        format!("{first:?} has no meaning here; ids and patterns go in quotes"),
                    ));
                }
            };
            tokens.extend(token.map(|token| (token, place)));
            place.column += rest[..length].chars().count();
            rest = &rest[length..];
        }
    }
    tokens.push((Token::End, place));
    Ok(tokens)
}
