//! Reads a virtual host's configuration and hooks, and a request's configuration and filters, into the
//! plain data that the decisions take.

use autoindex_decisions::access::{Configuration, Handler};
use autoindex_decisions::config::{
    self, AUTHZ_MODULES, Directive, Extensions, HARMLESS_IF_UNUSED, Hook, Kind, Outline, OutputFilter,
    Pattern, Place, Section, Syntax, UnknownHooks,
};

use crate::httpd::{self, CompiledSection, LoadedModule, Node, Phase, Regex, Request, SectionKind};

pub struct Host {
    pub(super) outline: Outline<'static>,
    /// Those of [`HARMLESS_IF_UNUSED`] that are loaded.
    modules_with_rules: Vec<(&'static str, LoadedModule)>,
    /// Those of [`AUTHZ_MODULES`] that are loaded.
    authz_modules: Vec<(&'static str, LoadedModule)>,
    mod_mime: Option<LoadedModule>,
    typed_extensions: Option<&'static Extensions>,
}

impl Host {
    pub fn of<'r>(request: &Request<'r>) -> &'r Self {
        let loaded = |names: &[&'static str]| {
            names.iter().filter_map(|&name| Some((name, LoadedModule::named(name)?))).collect()
        };
        request.finding(|| {
            let directives: Option<Vec<_>> =
                request.configuration().map(|nodes| nodes.into_iter().map(directive).collect());
            let sections: Vec<_> = request.server_sections().into_iter().map(section).collect();
            let hooks: Vec<_> = httpd::hooks().into_iter().map(hook).collect();
            Self {
                outline: Outline::new(
                    directives.as_deref(),
                    &sections,
                    UnknownHooks::among(&hooks),
                    &compile,
                ),
                modules_with_rules: loaded(&HARMLESS_IF_UNUSED),
                authz_modules: loaded(&AUTHZ_MODULES),
                mod_mime: LoadedModule::named("mod_mime.c"),
                typed_extensions: request.types_file(Extensions::in_types_file),
            }
        })
    }

    /// The name of the first output filter that may change the response, given its present media type.
    pub fn filter_that_may_change(&self, request: &Request<'_>) -> Option<String> {
        self.outline.filter_for(&output_filters(request), place(request), &request.media_type())
    }

    /// Why mod_security is taken to read this response's body, if it is.
    pub fn mod_security_reads(&self, request: &Request<'_>) -> Option<String> {
        self.outline.mod_security_reads(&output_filters(request), place(request))
    }

    /// httpd keeps no text of a `.htaccess` file, so any directive of mod_mime in one may add an extension.
    pub(super) fn typed_extensions(&self, request: &Request<'_>) -> Option<&'static Extensions> {
        let access_file = self.mod_mime.and_then(|module| request.access_file_using(module, &|_| true));
        self.typed_extensions.filter(|_| access_file.is_none())
    }

    /// `place` is what httpd matched the request's sections against.
    pub(super) fn configuration<'r>(&self, request: &Request<'r>, place: Place<'r>) -> Configuration<'r> {
        let applies = |files| section((SectionKind::Files, files)).may_apply(place);
        let in_access_file = |&(name, module)| Some((name, request.access_file_using(module, &applies)?));
        let in_use = self.modules_with_rules.iter().find(|&&(_, module)| request.has_sections_for(module));
        Configuration {
            place,
            has_conditions: request.has_conditions(),
            handler: match request.is_handler_from_access_file() {
                None => Handler::Unset,
                Some(false) => Handler::FromServer,
                Some(true) => Handler::FromAccessFile,
            },
            has_auth_type: request.may_ask_for_credentials(),
            allows_multi_views: request.allows_multi_views(),
            module_with_rules: in_use.map(|&(name, _)| name),
            access_file_rule: self.authz_modules.iter().find_map(in_access_file),
        }
    }
}

pub fn place<'r>(request: &Request<'r>) -> Place<'r> {
    Place { url: request.url_path(), path: request.file_path() }
}

impl Pattern for CompiledSection {
    fn matches(&self, subject: &[u8]) -> bool {
        self.pattern_matches(subject)
    }
}

impl Pattern for Regex {
    fn matches(&self, subject: &[u8]) -> bool {
        self.is_match(subject)
    }
}

fn compile(pattern: &[u8], ignores_case: bool) -> Option<Box<dyn Pattern + Send>> {
    Some(Box::new(Regex::new(pattern, ignores_case)?))
}

pub fn section((kind, compiled): (SectionKind, &CompiledSection)) -> Section<'_> {
    Section {
        kind: match kind {
            SectionKind::Directory => Kind::Directory,
            SectionKind::Location => Kind::Location,
            SectionKind::Files => Kind::Files,
        },
        syntax: match (compiled.is_regex(), compiled.has_wildcards()) {
            (true, _) => Syntax::Regex,
            (false, true) => Syntax::Wildcards,
            (false, false) => Syntax::Literal,
        },
        argument: compiled.argument(),
        pattern: compiled,
    }
}

fn directive(node: Node) -> Directive<'static> {
    let children = node.children().map(directive).collect();
    Directive {
        name: node.name(),
        arguments: node.arguments(),
        file: node.file(),
        line: node.line(),
        children,
    }
}

fn hook(httpd::Hook { phase, name, modules }: httpd::Hook) -> Hook {
    let phase = match phase {
        Phase::FileLookup => config::Phase::FileLookup,
        Phase::UrlMapping => config::Phase::UrlMapping,
        Phase::Access => config::Phase::Access,
    };
    Hook { phase, name, modules }
}

fn output_filters<'r>(request: &Request<'r>) -> Vec<OutputFilter<'r>> {
    let filters = request.content_filters().into_iter();
    let plain = filters.map(|filter| match filter.by_type() {
        Some((name, media_types)) => OutputFilter { name, media_types: Some(media_types) },
        None => OutputFilter { name: filter.name, media_types: None },
    });
    plain.collect()
}
