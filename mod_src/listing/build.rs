//! Makes an asset of each file in `web/assets` and `xslt`, and the table that `assets.rs` includes.

mod bundler;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const WEB: &str = "../web";
const XSLT: &str = "../../xslt";

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed={WEB}");
    println!("cargo::rerun-if-changed={XSLT}");
    match write_assets() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn write_assets() -> Result<(), String> {
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let write = |name: &str, text: &str| {
        fs::write(output.join(name), text).map_err(|error| format!("cannot write {name}: {error}"))
    };
    let (web, xslt) = (Path::new(WEB), Path::new(XSLT));
    let sources = [
        bundler::files_in(&web.join("assets"), "css")?,
        bundler::files_in(&web.join("assets"), "js")?,
        bundler::files_in(xslt, "xsl")?,
    ];

    let mut table = String::new();
    let mut references = Vec::new();
    for source in sources.concat() {
        let name = source.file_name().unwrap_or_default().to_string_lossy();
        let body = match name.rsplit('.').next() {
            Some("css") => bundler::style_sheet(&source)?,
            Some("js") => bundler::script(&source, &web.join("languages"), &xslt.join("sort.xsl"))?,
            _ => bundler::read(&source)?,
        };
        write(&name, &body)?;
        let constant = name.to_uppercase().replace(['.', '-'], "_");
        table += &format!("pub static {constant}: Asset = built!({name:?});\n");
        references.push(format!("&{constant}"));
    }
    table += &format!("pub static ALL: [&Asset; {}] = [{}];\n", references.len(), references.join(", "));
    write("assets.rs", &table)
}
