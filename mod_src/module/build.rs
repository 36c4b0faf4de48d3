//! Compiles the C shim and generates bindings, against the httpd that `apxs` describes.

use std::env;
use std::path::PathBuf;
use std::process::{Command, exit};

const SHIM: &str = "../../c_shim";

fn main() {
    println!("cargo::rerun-if-env-changed=APXS");
    println!("cargo::rerun-if-changed={SHIM}");
    let includes = ["INCLUDEDIR", "APR_INCLUDEDIR", "APU_INCLUDEDIR"].map(query_apxs);
    println!("cargo::rerun-if-changed={}/ap_mmn.h", includes[0]);
    let mut flags: Vec<String> = includes.iter().map(|folder| format!("-isystem{folder}")).collect();
    flags.extend(query_apxs("EXTRA_CPPFLAGS").split_whitespace().map(String::from));

    let sources = ["shim.c", "filters.c"].map(|name| format!("{SHIM}/{name}"));
    cc::Build::new().files(sources).flags(&flags).compile("autoindex_shim");
    bindgen::builder()
        .header(format!("{SHIM}/shim.h"))
        .clang_args(&flags)
        .allowlist_function("aix_.*|ap_.*|apr_.*")
        .allowlist_type("apr_table_entry_t")
        .allowlist_var(
            "AIX_.*|AP.*|ap_conftree|ap_server_conf|ap_top_module|HTTP_.*|M_GET|OK|DECLINED|OPT_.*|OR_.*|.*_CONF|MODULE_MAGIC_.*|DIR_MAGIC_TYPE",
        )
        .default_macro_constant_type(bindgen::MacroTypeVariation::Signed)
        .prepend_enum_name(false)
        .derive_default(true)
        .generate_comments(false)
        .generate_cstr(true)
        .generate()
        .expect("bindgen cannot read httpd's headers")
        .write_to_file(PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("httpd.rs"))
        .expect("cannot write the bindings");
}

fn query_apxs(variable: &str) -> String {
    let apxs = env::var("APXS").ok().filter(|path| !path.is_empty()).unwrap_or("apxs".into());
    let failure = match Command::new(&apxs).args(["-q", variable]).output() {
        Ok(output) if output.status.success() => {
            return String::from_utf8_lossy(&output.stdout).trim().into();
        }
        Ok(output) => String::from_utf8_lossy(&output.stderr).into_owned(),
        Err(error) => error.to_string(),
    };
    eprintln!("`{apxs} -q {variable}` failed: {failure}");
    eprintln!("Install httpd's development files (Debian: apache2-dev), or set APXS to the path of apxs.");
    exit(1)
}
