//! The grammar. Keywords may be in any case.
//!
//! ```text
//! file      = ["VERSION" 1] profile+
//! profile   = "PROFILE" name ("DOMAIN" name "=" joined(filter) | "UTILITY" name "=" utility)* "END"
//! filter    = "{" text,* "}" | "MATCH" text | ["WHERE"] attribute relation (text | number | bytes)
//! utility   = number | "UPTO" "(" whole "," utility "," utility ")" | "(" utility ")"
//!           | "IF" joined(count relation count) "THEN" utility "ELSE" utility
//! count     = whole | #name
//! joined(x) = x, with NOT, AND, OR and parentheses, binding in that order
//! ```

use super::lexer::Token;
use super::{DEEPEST, Domain, Filter, Literal, Profile};
use crate::PrefetchError;
use crate::error::Place;
use crate::utility::{Condition, Count, Counts, Relation, Utility};

const VERSION: u64 = 1;
/// So that no sum of values overflows.
const LARGEST: f64 = 1e15;

type Parsed<T> = Result<T, PrefetchError>;

struct Parser<'a> {
    file: &'a str,
    tokens: Vec<(Token, Place)>,
    at: usize,
    depth: usize,
    /// The present profile's domains. A utility may count one that is defined after it.
    domains: Vec<String>,
}

pub(super) fn parse(file: &str, tokens: Vec<(Token, Place)>) -> Parsed<Vec<Profile>> {
    let mut parser = Parser {
        file,
        tokens,
        at: 0,
        depth: 0,
        domains: Vec::new(),
    };
    if parser.takes("VERSION") {
        let (place, version) = (parser.place(), parser.whole()?);
        if version != VERSION {
            return Err(place.fault(
                file,
                format!(
                    "this file is of format version {version}, and this needodds reads {VERSION}"
                ),
            ));
        }
    }
    let mut profiles = vec![parser.profile()?];
    while *parser.token() != Token::End {
        profiles.push(parser.profile()?);
    }
    Ok(profiles)
}

fn is(token: &Token, text: &str) -> bool {
    match token {
        Token::Word(word) => word.eq_ignore_ascii_case(text),
        Token::Symbol(symbol) => *symbol == text,
        _ => false,
    }
}

/// Of a number with a unit, such as 50kB or 1.5MiB.
fn bytes(written: &str) -> Option<f64> {
    let written = written.to_ascii_lowercase();
    let (rest, base) = match written.strip_suffix("ib") {
        Some(rest) => (rest, 1024_f64),
        None => (written.strip_suffix('b')?, 1000_f64),
    };
    let scaled = |(prefix, power)| {
        Some((rest.strip_suffix(prefix)?.parse::<f64>().ok()? * base.powi(power)).round())
    };
    ["", "k", "m", "g", "t"]
        .into_iter()
        .zip(0..)
        .find_map(scaled)
        .filter(|bytes| bytes.is_finite())
}

impl Parser<'_> {
    fn token(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn place(&self) -> Place {
        self.tokens[self.at].1
    }

    fn fault(&self, problem: impl Into<String>) -> PrefetchError {
        self.place().fault(self.file, problem)
    }

    /// Moves past the token if `read` makes something of it. It must make nothing of the end.
    fn read<T>(&mut self, expected: &str, read: impl FnOnce(&Token) -> Option<T>) -> Parsed<T> {
        let value = read(self.token()).ok_or_else(|| {
            self.fault(format!("expected {expected}, and found {}", self.token()))
        })?;
        self.at += 1;
        Ok(value)
    }

    fn takes(&mut self, text: &str) -> bool {
        let found = is(self.token(), text);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        self.read(&format!("`{text}`"), |token| is(token, text).then_some(()))
    }

    fn name(&mut self, what: &str) -> Parsed<String> {
        let is_keyword = |token: &Token| {
            ["PROFILE", "DOMAIN", "UTILITY", "END"]
                .iter()
                .any(|keyword| is(token, keyword))
        };
        self.read(what, |token| match token {
            Token::Word(name) if !is_keyword(token) => Some(name.clone()),
            _ => None,
        })
    }

    fn text(&mut self, what: &str) -> Parsed<String> {
        self.read(&format!("{what} in quotes"), |token| {
            if let Token::Text(text) = token {
                Some(text.clone())
            } else {
                None
            }
        })
    }

    fn whole(&mut self) -> Parsed<u64> {
        self.read("a whole number", |token| {
            if let Token::Number(digits) = token {
                digits.parse().ok()
            } else {
                None
            }
        })
    }

    fn number(&mut self, expected: &str) -> Parsed<f64> {
        self.read(expected, |token| match token {
            Token::Number(digits) => digits
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite()),
            _ => None,
        })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return Err(self.fault(format!("this is nested more than {DEEPEST} deep")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn domain(&self, name: &str, place: Place) -> Parsed<usize> {
        self.domains
            .iter()
            .position(|other| other == name)
            .ok_or_else(|| {
                let known = if self.domains.is_empty() {
                    "none".to_owned()
                } else {
                    self.domains[..self.domains.len().min(30)].join(", ")
                };
                place.fault(
                    self.file,
                    format!("unknown domain `{name}`; this profile has {known}"),
                )
            })
    }

    fn profile(&mut self) -> Parsed<Profile> {
        self.expect("PROFILE")?;
        let (place, name) = (self.place(), self.name("the profile's name")?);
        let body = self.tokens[self.at..]
            .windows(2)
            .take_while(|pair| !is(&pair[0].0, "END") && !is(&pair[0].0, "PROFILE"));
        let named = |pair: &[(Token, Place)]| match &pair[1].0 {
            Token::Word(name) if is(&pair[0].0, "DOMAIN") => Some(name.clone()),
            _ => None,
        };
        self.domains = body.filter_map(named).collect();
        let (mut domains, mut utilities): (Vec<Domain>, _) =
            (Vec::new(), vec![None; self.domains.len()]);
        while !self.takes("END") {
            let defines = self.read("`DOMAIN`, `UTILITY` or `END`", |token| {
                ["DOMAIN", "UTILITY"]
                    .into_iter()
                    .find(|keyword| is(token, keyword))
            })?;
            let (place, name) = (self.place(), self.name("a domain's name")?);
            let (number, is_domain) = (self.domain(&name, place)?, defines == "DOMAIN");
            if if is_domain {
                number < domains.len()
            } else {
                utilities[number].is_some()
            } {
                return Err(place.fault(self.file, format!("{defines} {name} is given twice")));
            }
            self.expect("=")?;
            if is_domain {
                domains.push(Domain {
                    name,
                    place,
                    members: self.joined(Self::filter)?,
                    utility: Utility::Constant(0.0),
                });
            } else {
                utilities[number] = Some(self.utility()?);
            }
        }
        if domains.is_empty() {
            return Err(place.fault(self.file, format!("the profile {name} has no DOMAIN")));
        }
        for (domain, utility) in domains.iter_mut().zip(utilities) {
            let problem = format!(
                "the domain {0} has no utility; if it is worth nothing in itself, add `UTILITY {0} = 0`",
                domain.name
            );
            domain.utility = utility.ok_or_else(|| domain.place.fault(self.file, problem))?;
        }
        Ok(Profile {
            name,
            file: self.file.to_owned(),
            place,
            domains,
        })
    }

    fn joined<T>(&mut self, test: fn(&mut Self) -> Parsed<T>) -> Parsed<Condition<T>> {
        let mut any = Vec::new();
        while any.is_empty() || self.takes("OR") {
            let mut all = Vec::new();
            while all.is_empty() || self.takes("AND") {
                all.push(self.term(test)?);
            }
            any.push(if all.len() == 1 {
                all.remove(0)
            } else {
                Condition::All(all)
            });
        }
        Ok(if any.len() == 1 {
            any.remove(0)
        } else {
            Condition::Any(any)
        })
    }

    fn term<T>(&mut self, test: fn(&mut Self) -> Parsed<T>) -> Parsed<Condition<T>> {
        self.takes("WHERE");
        if self.takes("NOT") {
            self.nested(|parser| Ok(Condition::Not(Box::new(parser.term(test)?))))
        } else if self.takes("(") {
            let inner = self.nested(|parser| parser.joined(test))?;
            self.expect(")").map(|()| inner)
        } else {
            test(self).map(Condition::Test)
        }
    }

    fn relation(&mut self) -> Parsed<Relation> {
        self.read("one of = != < <= > >=", |token| match token {
            Token::Symbol("!=") => Some(Relation([true, false, true])),
            Token::Symbol(symbol) if symbol.contains(['<', '=', '>']) => {
                Some(Relation(['<', '=', '>'].map(|sign| symbol.contains(sign))))
            }
            _ => None,
        })
    }

    fn filter(&mut self) -> Parsed<Filter> {
        if self.takes("{") {
            let mut ids = Vec::new();
            while !self.takes("}") {
                let place = self.place();
                ids.push((self.text("an object's id")?, place));
                if !is(self.token(), "}") {
                    self.read("`,` or `}`", |token| is(token, ",").then_some(()))?;
                }
            }
            return Ok(Filter::Listed(ids));
        }
        if self.takes("MATCH") {
            let (place, pattern) = (self.place(), self.text("a pattern")?);
            return glob::Pattern::new(&pattern)
                .map(Filter::Pattern)
                .map_err(|error| place.fault(self.file, format!("not a pattern: {}", error.msg)));
        }
        let place = self.place();
        let attribute = match self.token() {
            Token::Text(_) if matches!(self.tokens[self.at + 1].0, Token::Symbol(_)) => {
                self.text("an attribute")?
            }
            _ => self.name("a list in { }, `MATCH` or an attribute")?,
        };
        let relation = self.relation()?;
        let literal = match self.token() {
            Token::Text(_) => Literal::Text(self.text("a value")?),
            Token::Number(written) if let Some(bytes) = bytes(written) => {
                self.at += 1;
                Literal::Number(bytes)
            }
            _ => Literal::Number(self.number("a number, or text in quotes")?),
        };
        Ok(Filter::Attribute(attribute, place, relation, literal))
    }

    fn count(&mut self) -> Parsed<Count> {
        match self.token() {
            Token::Count(name) => {
                let domain = self.domain(name, self.place())?;
                self.at += 1;
                Ok(Count::Cached(domain))
            }
            Token::Number(_) => self.whole().map(Count::Fixed),
            other => Err(self.fault(format!(
                "expected a count such as #Domain or 3, and found {other}"
            ))),
        }
    }

    fn utility(&mut self) -> Parsed<Utility> {
        let inner = |parser: &mut Self, before: &str| {
            parser.expect(before)?;
            parser.nested(Self::utility)
        };
        if self.takes("UPTO") {
            self.expect("(")?;
            let utility = Utility::UpTo(
                self.whole()?,
                Box::new([inner(self, ",")?, inner(self, ",")?]),
            );
            self.expect(")").map(|()| utility)
        } else if self.takes("IF") {
            let condition = self.joined(|parser| {
                Ok(Counts(parser.count()?, parser.relation()?, parser.count()?))
            })?;
            Ok(Utility::If(
                condition,
                Box::new([inner(self, "THEN")?, inner(self, "ELSE")?]),
            ))
        } else if is(self.token(), "(") {
            let utility = inner(self, "(")?;
            self.expect(")").map(|()| utility)
        } else {
            let (place, each) = (self.place(), self.number("a number, `UPTO` or `IF`")?);
            (each.abs() <= LARGEST)
                .then_some(Utility::Constant(each))
                .ok_or_else(|| {
                    place.fault(
                        self.file,
                        format!("a value must be within {LARGEST:e} of 0"),
                    )
                })
        }
    }
}
