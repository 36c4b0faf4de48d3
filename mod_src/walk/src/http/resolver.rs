//! Looks up a host's name only when a connection is opened. ureq would do so before each request, also for one
//! on a kept connection, and most systems have no cache of their own.

use ureq::Error;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::time::Duration;
use ureq::unversioned::transport::{ConnectionDetails, Connector, DefaultConnector, NextTimeout, Transport};

/// Finds no address, and leaves that to [`Resolving`].
#[derive(Debug)]
pub struct Deferred;

impl Resolver for Deferred {
    fn resolve(&self, _: &Uri, _: &Config, _: NextTimeout) -> Result<ResolvedSocketAddrs, Error> {
        Ok(self.empty())
    }
}

/// ureq's connector, after a look-up.
#[derive(Debug, Default)]
pub struct Resolving(DefaultConnector);

impl Connector for Resolving {
    type Out = Box<dyn Transport>;

    fn connect(&self, details: &ConnectionDetails<'_>, _: Option<()>) -> Result<Option<Self::Out>, Error> {
        // A proxy looks up the target itself. For the connection to the proxy, ureq calls this again.
        if details.config.proxy().is_some() {
            return self.0.connect(details, None);
        }
        // With a timeout, ureq's resolver starts a thread, and panics if it gets none. The system's resolver
        // has timeouts of its own.
        let no_timeout = NextTimeout { after: Duration::NotHappening, ..details.timeout };
        let resolved = ConnectionDetails {
            addrs: DefaultResolver::default().resolve(details.uri, details.config, no_timeout)?,
            // The time for connecting starts after the look-up.
            now: (details.current_time)(),
            current_time: details.current_time.clone(),
            run_connector: details.run_connector.clone(),
            register_shutdown: details.register_shutdown.clone(),
            ..*details
        };
        self.0.connect(&resolved, None)
    }
}
