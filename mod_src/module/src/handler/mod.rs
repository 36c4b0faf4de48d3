//! The module as httpd sees it: its directives, and the content handler.

mod as_stored;
mod asset_links;
mod commands;
mod formats;
mod listing;
mod rendered;
mod thumbnail;

use autoindex_listing::html::RENDERS_MARKDOWN;
use autoindex_listing::settings::{DIRECTIVES, Settings};

use crate::access::{SubrequestWatcher, share_stats_before_listing};
use crate::httpd::{Commands, Module, Request, Status, export_module, undisturbed};
use crate::response::ErrorResponse;
use crate::system::injected_faults;

struct Autoindex;

static COMMANDS: Commands<Autoindex, { DIRECTIVES.len() }> = Commands::new(commands::all());

export_module!(&COMMANDS);

impl Module for Autoindex {
    type Config = Settings;
    type Watcher = SubrequestWatcher;

    fn merge(outer: &Settings, inner: &Settings) -> Settings {
        injected_faults::reach("merge", inner.header_name.as_deref());
        inner.within(outer)
    }

    fn apply(settings: &mut Settings, command: usize, section: &[u8], words: &[&[u8]]) -> Result<(), String> {
        injected_faults::reach("directive", words.first().copied());
        DIRECTIVES[command].apply(settings, section, words)?;
        if settings.thumbnails == Some(true) && !autoindex_thumbnail::HAS_DECODERS {
            return Err(
                "IndexThumbnails On: this module was built without the Cargo feature 'thumbnails'".into()
            );
        }
        Ok(())
    }

    fn description() -> String {
        let lacks = |has: bool, feature: &'static str| if has { "" } else { feature };
        format!(
            "mod_autoindex_xml/{} configured{}{}{}",
            env!("CARGO_PKG_VERSION"),
            lacks(RENDERS_MARKDOWN, ", without Markdown"),
            lacks(autoindex_thumbnail::HAS_DECODERS, ", without thumbnails"),
            lacks(cfg!(feature = "previews"), ", without previews"),
        )
    }

    fn before_look_up(folder: &Request<'_>, settings: Option<&Settings>) {
        if let Some(settings) = settings.filter(|_| folder.allows_indexes()) {
            share_stats_before_listing(folder, settings);
        }
    }

    fn handle(request: &Request<'_>, settings: Option<&Settings>) -> Status {
        if !request.is_for_folder_handler() || !request.offer_get() {
            return Status::DECLINED;
        }
        answer(request, || listing::serve(request, settings))
    }

    fn handle_last(request: &Request<'_>, settings: Option<&Settings>) -> Status {
        if let Some(settings) = settings.filter(|settings| thumbnail::is_asked_for(request, settings)) {
            return answer(request, || thumbnail::serve(request, settings));
        }
        if let Some(settings) = settings.filter(|settings| rendered::is_asked_for(request, settings)) {
            return answer(request, || rendered::serve(request, settings));
        }
        if as_stored::applies(request) {
            as_stored::arrange(request);
        }
        Status::DECLINED
    }
}

fn answer(request: &Request<'_>, serve: impl FnOnce() -> Result<(), ErrorResponse>) -> Status {
    undisturbed(|| serve().map_or_else(|error| error.report(request), |()| Status::OK))
}
