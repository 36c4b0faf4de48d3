//! The manual page and the shell completions, made from the command line's definition.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::Outcome;

pub fn print_page(command: Command) -> Outcome {
    finish(page(command).and_then(|page| io::stdout().write_all(page.as_bytes())))
}

pub fn print_completions(mut command: Command, shell: Shell) -> Outcome {
    let name = command.get_name().to_owned();
    // For a name with a hyphen, clap_complete's bash script completes nothing after a subcommand.
    let stand_in = if shell == Shell::Bash { name.replace('-', "_") } else { name.clone() };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, &stand_in, &mut script);
    let script = String::from_utf8_lossy(&script).replace(&format!(" {stand_in}\n"), &format!(" {name}\n"));
    finish(io::stdout().write_all(script.as_bytes()))
}

fn finish(written: io::Result<()>) -> Outcome {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write: {error}")),
        _ => Ok(true),
    }
}

/// One page, with a section for each subcommand.
fn page(command: Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let whole = Man::new(command.clone());
    let mut page = Vec::new();
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();

    for subcommand in command.get_subcommands() {
        let part = Man::new(subcommand.clone());
        let mut section = Vec::new();
        part.render_synopsis_section(&mut section)?;
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        page += &format!(".SH \"{}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
    }
    Ok(page)
}
