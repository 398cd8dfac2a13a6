//! The parameters of a policy or model, from `name:key=value:key=value`. A value that has
//! parameters of its own goes in parentheses.

use super::param::{Domain, Param};
use crate::SpecError;

/// Each level can double the work of a replay.
const DEEPEST: usize = 6;

/// A name, with the parameters that were given for it.
#[derive(Debug, Clone)]
pub struct Settings {
    pub typed: String,
    name: &'static str,
    params: &'static [Param],
    given: Vec<(&'static str, f64)>,
    /// A value in place of a default, which labels leave out as they do defaults.
    implied: Option<(&'static str, f64)>,
    /// The values that are themselves specs.
    texts: Vec<(&'static str, String)>,
}

impl Settings {
    /// With no parameter given.
    pub fn new(name: &'static str, params: &'static [Param]) -> Self {
        Self {
            typed: name.to_owned(),
            name,
            params,
            given: Vec::new(),
            implied: None,
            texts: Vec::new(),
        }
    }

    /// Finds the name in a registry of `what`s, and checks the parameters against its entry.
    pub fn parse<T>(
        typed: &str,
        what: &str,
        registry: &'static [T],
        describe: fn(&T) -> (&'static str, &'static [Param]),
    ) -> Result<(&'static T, Self), SpecError> {
        let mut parts = split(typed)?.into_iter();
        let name = parts.next().unwrap_or_default();
        let entry = registry.iter().find(|entry| describe(entry).0 == name);
        let entry = entry.ok_or_else(|| SpecError::Unknown {
            what: what.to_owned(),
            name: name.to_owned(),
            valid: registry.iter().map(|entry| describe(entry).0).collect(),
        })?;
        let (name, params) = describe(entry);
        let mut settings = Self::new(name, params);
        settings.typed = typed.trim().to_owned();
        parts.try_for_each(|setting| settings.read(setting))?;
        Ok((entry, settings))
    }

    fn read(&mut self, setting: &str) -> Result<(), SpecError> {
        let fault = |problem: String| SpecError::Parameter {
            policy: self.typed.clone(),
            problem,
        };
        let name = self.name;
        if self.params.is_empty() {
            return Err(fault(format!("{name} takes no parameters")));
        }
        let (key, text) = setting
            .split_once('=')
            .map(|(key, text)| (key.trim(), text.trim()))
            .ok_or_else(|| fault(format!("expected key=value, found `{setting}`")))?;
        if let Some((outer, _)) = self.texts.last().filter(|_| self.param(key).is_none()) {
            let keys: Vec<&str> = self.params.iter().map(Param::name).collect();
            return Err(fault(format!(
                "{name} takes {}, not {key}; if that is meant for `{outer}`, use parentheses, as in {outer}=(name:{key}={text})",
                keys.join(", ")
            )));
        }
        let param = self.param(key).ok_or_else(|| SpecError::Unknown {
            what: format!("{name} parameter"),
            name: key.to_owned(),
            valid: self.params.iter().map(Param::name).collect(),
        })?;
        if self.is_given(param) {
            return Err(fault(format!("{key} is given twice")));
        }
        if param.default_text().is_some() {
            let inner = text
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'));
            self.set_text(param, inner.unwrap_or(text).trim().to_owned());
            return Ok(());
        }
        let value = param.parse(text).ok_or_else(|| match param.domain {
            Domain::Choice(choices) => SpecError::Unknown {
                what: format!("{name} {key}"),
                name: text.to_owned(),
                valid: choices.to_vec(),
            },
            Domain::History if text.starts_with(char::is_alphabetic) => SpecError::Unknown {
                what: format!("{name} {key}"),
                name: text.to_owned(),
                valid: vec!["full", "resident", "1x", "2x"],
            },
            _ => fault(format!("{key} must be {}, not `{text}`", param.range())),
        })?;
        self.set(param, value);
        Ok(())
    }

    pub fn set(&mut self, param: &Param, value: f64) {
        self.given.push((param.name, value));
    }

    pub fn imply(&mut self, param: &Param, value: f64) {
        self.implied = Some((param.name, value));
    }

    pub fn set_text(&mut self, param: &Param, text: String) {
        self.texts.retain(|(name, _)| *name != param.name);
        self.texts.push((param.name, text));
    }

    /// The value of a parameter that is itself a spec, if it is one of this one's.
    pub fn text(&self, param: &Param) -> Option<&str> {
        let given = self.texts.iter().find(|(name, _)| *name == param.name);
        given
            .map(|(_, text)| text.as_str())
            .or(self.param(param.name)?.default_text())
    }

    pub fn is_given(&self, param: &Param) -> bool {
        self.given(param).is_some() || self.texts.iter().any(|(name, _)| *name == param.name)
    }

    fn param(&self, name: &str) -> Option<&'static Param> {
        self.params.iter().find(|param| param.name == name)
    }

    pub fn given(&self, param: &Param) -> Option<f64> {
        let given = self.given.iter().find(|(name, _)| *name == param.name);
        given.map(|&(_, value)| value)
    }

    /// The default is the registry entry's, as a model's can differ from its policy's.
    pub fn number(&self, param: &Param) -> f64 {
        let implied = self.implied.filter(|implied| implied.0 == param.name);
        self.given(param)
            .or(implied.map(|implied| implied.1))
            .unwrap_or(self.param(param.name).unwrap_or(param).default)
    }

    pub fn shown(&self, param: &Param) -> String {
        match self.text(param) {
            Some(text) if text.contains(':') => format!("({text})"),
            Some(text) => text.to_owned(),
            None => param.show(self.number(param)),
        }
    }

    pub fn in_full(&self) -> String {
        let setting = |param: &Param| format!(":{}={}", param.name, self.shown(param));
        self.name.to_owned() + &self.params.iter().map(setting).collect::<String>()
    }

    /// `template` with its `{key}`s filled in, and then the other parameters that were given.
    pub fn label(&self, template: &str) -> String {
        let mut label = template.to_owned();
        let mut others = Vec::new();
        for param in self.params {
            let slot = format!("{{{}}}", param.name);
            if label.contains(&slot) {
                label = label.replace(&slot, &self.shown(param));
            } else if self.is_given(param) {
                others.push(format!("{}={}", param.name, self.shown(param)));
            }
        }
        if others.is_empty() {
            label
        } else {
            format!("{label} ({})", others.join(", "))
        }
    }
}

/// At the colons that are outside parentheses.
fn split(typed: &str) -> Result<Vec<&str>, SpecError> {
    let (mut depth, mut deepest, mut is_paired) = (0_usize, 0, true);
    let separates = |c: char| {
        is_paired &= c != ')' || depth > 0;
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        deepest = depth.max(deepest);
        c == ':' && depth == 0
    };
    let parts = typed.split(separates).map(str::trim).collect();
    let problem = if !is_paired || depth > 0 {
        "its parentheses don't pair up".to_owned()
    } else if deepest > DEEPEST {
        format!("it is nested more than {DEEPEST} deep")
    } else {
        return Ok(parts);
    };
    Err(SpecError::Parameter {
        policy: typed.trim().to_owned(),
        problem,
    })
}
