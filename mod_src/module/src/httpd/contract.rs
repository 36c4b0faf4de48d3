//! What the wrappers need from the module that is built on them.

use std::any::Any;
use std::ffi::CStr;
use std::io;

use super::{Request, Stat, Status};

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

/// Sees every subrequest that is made for a folder.
pub trait Watcher: Any + Send {
    /// The subrequest `look_up` has got a configuration: that of its URL, or that of its file. `folder` is
    /// the request that it is made for.
    fn configured(&self, look_up: &Request<'_>, folder: &Request<'_>, is_for_file: bool);

    fn ended(&self, look_up: &Request<'_>);

    /// What is known of a path in a subrequest's directory walk. `None` leaves it to httpd.
    fn stat(&self, path: &[u8]) -> Option<Stat>;

    /// httpd's own `stat` of a path in a subrequest's directory walk has failed.
    fn failed(&self, path: &[u8], error: io::Error);

    /// The walk has tried to open a `.htaccess` file.
    fn tried_access_file(&self, path: &[u8], outcome: io::Result<()>);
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
