//! The order of `--help`: what everybody needs comes first.

use clap::Command;

const GROUPS: [(&str, &[&str]); 4] = [
    ("Commands", &["prove", "decide", "encode", "solve", "decode", "check", "explain"]),
    ("More commands", &["list", "export", "reduce", "compare"]),
    ("Campaigns, the census and surveys", &["split", "job", "collect", "confirm", "census", "survey"]),
    ("For your shell", &["completions", "man"]),
];

/// These go under a later heading, in whichever command has them.
const RARE_FLAGS: [&str; 29] = [
    "catch-all",
    "ceta",
    "cube-timeout",
    "cubes",
    "dimension",
    "effort",
    "encoding",
    "exact",
    "halvings",
    "log",
    "map",
    "memory",
    "only-termination",
    "picture",
    "program",
    "refine",
    "rewriting",
    "rounds",
    "rules",
    "seed",
    "sink",
    "skeleton",
    "splits",
    "stats",
    "strategy",
    "subterms",
    "threads",
    "unsorted",
    "width",
];

fn demote_rare_flags(command: Command) -> Command {
    command.mut_args(|arg| {
        if arg.get_long().is_some_and(|flag| RARE_FLAGS.contains(&flag)) {
            arg.help_heading("Rarer options")
        } else {
            arg
        }
    })
}

/// clap has one heading for all subcommands, so each group is listed as those of a command of its own.
fn listing(command: &Command) -> String {
    let group = |(heading, names): (&str, &[&'static str])| {
        let entry = |(&name, place)| {
            let about = command.find_subcommand(name).and_then(Command::get_about).cloned();
            Command::new(name).about(about.unwrap_or_default()).display_order(place)
        };
        let mut group =
            Command::new("").disable_help_subcommand(true).max_term_width(100).help_template("{subcommands}");
        group = group.subcommands(names.iter().zip(0..).map(entry));
        let style = command.get_styles().get_header();
        format!("{style}{heading}:{style:#}\n{}\n", group.render_help().ansi())
    };
    GROUPS.map(group).concat()
}

pub fn grouped(command: Command) -> Command {
    let style = *command.get_styles().get_header();
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{}{style}Options:{style:#}\n{{options}}{{after-help}}",
        listing(&command)
    );
    demote_rare_flags(command).help_template(template).mut_subcommands(demote_rare_flags)
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn each_command_is_in_one_group_and_each_rare_flag_exists() {
        let command = super::super::Cli::command();
        let mut grouped: Vec<&str> = GROUPS.iter().flat_map(|(_, names)| names.iter().copied()).collect();
        let mut all: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
        grouped.sort_unstable();
        all.sort_unstable();
        assert_eq!(grouped, all);
        let commands = || command.get_subcommands().chain([&command]);
        for flag in RARE_FLAGS {
            assert!(commands().flat_map(Command::get_arguments).any(|arg| arg.get_long() == Some(flag)), "{flag}");
        }
    }
}
