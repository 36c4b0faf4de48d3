//! Makes an asset of each file in `web/assets`, `xslt` and `schema`, and the table that `assets.rs` includes.

mod bundler;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

const WEB: &str = "../web";
const XSLT: &str = "../../xslt";
const SCHEMA: &str = "../../schema";

fn main() -> ExitCode {
    for folder in [WEB, XSLT, SCHEMA] {
        println!("cargo::rerun-if-changed={folder}");
    }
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
    let mut table = String::new();
    let mut references = Vec::new();
    for (name, body) in assets()? {
        write(&name, &body)?;
        let constant = name.to_uppercase().replace(['.', '-'], "_");
        table += &format!("pub static {constant}: Asset = built!({name:?});\n");
        references.push(format!("&{constant}"));
    }
    table += &format!("pub static ALL: [&Asset; {}] = [{}];\n", references.len(), references.join(", "));
    write("assets.rs", &table)
}

/// Their names and bodies.
fn assets() -> Result<Vec<(String, String)>, String> {
    let (web, xslt) = (Path::new(WEB), Path::new(XSLT));
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut assets = Vec::new();
    for source in bundler::files_in(&web.join("assets"), "css")? {
        assets.push((stem(&source) + ".css", bundler::style_sheet(&source)?));
    }
    for source in bundler::files_in(&web.join("assets"), "js")? {
        let script = bundler::script(&source, &web.join("languages"), &xslt.join("sort.xsl"))?;
        assets.push((stem(&source) + ".js", script.body));
        for (language, texts) in script.texts {
            assets.push((format!("{}-{language}.js", stem(&source)), texts));
        }
    }
    let loader = assets.iter().position(|(name, _)| name == "index.js").ok_or("index.js is missing")?;
    let loaded = assets.iter().filter(|(name, _)| name.starts_with("listing"));
    assets[loader].1 = bundler::with_digests(&assets[loader].1, loaded);
    for (folder, extension) in [(XSLT, "xsl"), (SCHEMA, "rng"), (SCHEMA, "xsd")] {
        for source in bundler::files_in(Path::new(folder), extension)? {
            assets.push((format!("{}.{extension}", stem(&source)), bundler::read(&source)?));
        }
    }
    Ok(assets)
}
