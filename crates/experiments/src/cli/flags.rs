//! A table of options as flags.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::options::{Choice, Chosen, Declared, Options, Takes};

impl<Table: Options> Args for Chosen<Table> {
    fn augment_args(command: Command) -> Command {
        let defaults = Table::Settings::default();
        command.args(Table::all().map(|option| {
            let long: &'static str = option.key.replace('_', "-").leak();
            let help = match option.recorded(&defaults) {
                Some(default) => format!("{} [default: {default}]", option.help),
                None => option.help.to_owned(),
            };
            let arg = Arg::new(option.key)
                .long(long)
                .help(help)
                .help_heading(Table::HEADING);
            match option.takes {
                Takes::Nothing(_) => arg
                    .action(ArgAction::Set)
                    .num_args(0)
                    .default_missing_value("true"),
                Takes::Value(name, _) | Takes::Recorded(name, ..) => arg.value_name(name),
                Takes::List(name, _) => arg
                    .value_name(name)
                    .value_delimiter(',')
                    .action(ArgAction::Append),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<Table: Options> FromArgMatches for Chosen<Table> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let choice = |option: &'static Declared<_>| {
            Some(Choice {
                option,
                typed: matches.get_many::<String>(option.key)?.cloned().collect(),
                place: format!("--{}", option.key.replace('_', "-")),
            })
        };
        Ok(Self(Table::all().filter_map(choice).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
