//! The table of directives, in httpd's terms.

use autoindex_listing::settings::{self, Context, DIRECTIVES, Directive};

use crate::httpd::{Arguments, Command};

pub const fn all() -> [Command; DIRECTIVES.len()] {
    let mut commands = [command(&DIRECTIVES[0]); DIRECTIVES.len()];
    let mut index = 1;
    while index < commands.len() {
        commands[index] = command(&DIRECTIVES[index]);
        index += 1;
    }
    commands
}

const fn command(directive: &Directive) -> Command {
    Command {
        name: directive.name,
        help: directive.help,
        arguments: match directive.arguments() {
            settings::Arguments::One => Arguments::Take1,
            settings::Arguments::Two => Arguments::Take2,
            settings::Arguments::Each => Arguments::Iterate,
            settings::Arguments::FirstWithEach => Arguments::Iterate2,
            settings::Arguments::All => Arguments::TakeArgv,
            settings::Arguments::Unsplit => Arguments::Raw,
        },
        is_allowed_in_htaccess: matches!(directive.context(), Context::Anywhere),
    }
}
