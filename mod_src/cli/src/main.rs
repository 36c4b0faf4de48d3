//! The `autoindex-xml` command.

#![forbid(unsafe_code)]

mod generate;
mod ls;
mod terminal;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use autoindex_listing::assets;
use clap::Parser;

/// Writes and reads XML directory index pages.
///
/// The exit status is 0 on success, 1 if anything failed, and 2 for a wrong command line.
#[derive(Parser)]
#[command(name = "autoindex-xml", version)]
enum Command {
    Generate(generate::Options),
    Ls(ls::Options),
    /// Write the CSS, scripts and stylesheets into a folder, for IndexAssetsURL
    Assets {
        /// Created if it is missing. Files with the assets' names are replaced
        dir: PathBuf,
    },
}

/// Whether all of the work succeeded. `Err` is a failure that stopped it.
type Outcome = Result<bool, String>;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Generate(options) => generate::run(&options),
        Command::Ls(options) => ls::run(&options),
        Command::Assets { dir } => write_assets(&dir),
    };
    match outcome.inspect_err(|message| terminal::report(message)) {
        Ok(true) => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

fn write_assets(folder: &Path) -> Outcome {
    fs::create_dir_all(folder)
        .and_then(|()| {
            assets::ALL.iter().try_for_each(|asset| fs::write(folder.join(asset.name), asset.body))
        })
        .map_err(|error| format!("{}: {error}", folder.display()))?;
    Ok(true)
}
