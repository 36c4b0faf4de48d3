//! What the wrappers need from the module that is built on them.

use std::ffi::CStr;

use super::{Request, Status, Watcher};

pub trait Module {
    /// What the directives of one section say.
    type Config: Default + Send + Sync;

    /// One is made for each GET of a folder.
    type Watcher: Watcher + Default;

    /// The configuration of `inner` when it stands inside `outer`.
    fn merge(outer: &Self::Config, inner: &Self::Config) -> Self::Config;

    /// `command` is an index into the module's commands. `section` is the argument of the enclosing
    /// section, or the folder of the `.htaccess` file. The error is the message for the admin.
    fn apply(
        config: &mut Self::Config,
        command: usize,
        section: &[u8],
        words: &[&[u8]],
    ) -> Result<(), String>;

    /// The line for the log at each start and restart.
    fn description() -> String;

    /// A subrequest by URL begins, for `folder`, which is a GET of a folder. mod_dir makes such subrequests
    /// before any handler runs.
    fn before_look_up(folder: &Request<'_>, config: Option<&Self::Config>);

    /// The content handler. `config` is `None` if building it panicked.
    fn handle(request: &Request<'_>, config: Option<&Self::Config>) -> Status;

    /// A second one, for what all other modules have left to the core's handler of files.
    fn handle_last(request: &Request<'_>, config: Option<&Self::Config>) -> Status;
}

#[derive(Clone, Copy)]
pub struct Command {
    pub name: &'static CStr,
    pub help: &'static CStr,
    pub arguments: Arguments,
    /// Under `AllowOverride Indexes`.
    pub is_allowed_in_htaccess: bool,
}

/// httpd's ways to split a line, under its own names.
#[derive(Clone, Copy)]
pub enum Arguments {
    Take1,
    Take2,
    Iterate,
    Iterate2,
    TakeArgv,
    Raw,
}
