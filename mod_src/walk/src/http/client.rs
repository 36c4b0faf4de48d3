//! Sends one request, and follows its redirects.

use std::env;
use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use cookie_store::CookieStore;
use parking_lot::Mutex;
use percent_encoding::{CONTROLS, percent_encode};
use ureq::config::Config;
use ureq::http::header::{AUTHORIZATION, COOKIE, HOST, LOCATION, PROXY_AUTHORIZATION, SET_COOKIE};
use ureq::http::{self, HeaderMap, HeaderValue, Method, Response, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::unversioned::transport::Connector;
use ureq::{Agent, Body, Proxy};
use url::{Position, Url};

use super::answer::Answer;
use super::credentials::{self, Secrets};
use super::failure;
use super::forwarding::Forwarding;
use super::proxy::Proxies;
use super::rate::RateLimit;
use super::resolver::{Deferred, Resolving};
use super::throttle::Throttle;
use crate::error::{Error, ErrorKind, LONGEST_PAUSE};

const MAX_REDIRECTS: usize = 5;
/// How much of an unwanted body is read so that its connection can be used again. For a longer body, a new
/// connection is cheaper.
const MAX_DISCARDED_BYTES: u64 = 64 << 10;

pub struct Client {
    direct: Agent,
    /// For `http:` URLs through a proxy.
    forwarding: Agent,
    /// For `https:` URLs through a proxy.
    tunnelling: Agent,
    proxies: Proxies,
    secrets: Secrets,
    cookies: Mutex<CookieStore>,
    throttle: Throttle,
    rate_limit: Option<Arc<RateLimit>>,
    timeout: Duration,
}

pub struct Request<'a> {
    pub method: Method,
    pub headers: &'a [(&'static str, &'a str)],
    /// Whether the timeout is for the whole body. Otherwise the body may take any time, but must not stall.
    pub has_deadline: bool,
}

impl Client {
    pub fn new(
        secrets: Secrets,
        jobs: usize,
        timeout: Duration,
        bytes_per_second: Option<u64>,
    ) -> Result<Self, Error> {
        let proxies = Proxies::new(|name| env::var(name).ok());
        let config = |proxy: Option<Proxy>| -> Config {
            Agent::config_builder()
                .http_status_as_error(false)
                .max_redirects(0)
                .user_agent(concat!("autoindex-xml/", env!("CARGO_PKG_VERSION")))
                .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
                .proxy(proxy)
                .timeout_connect(Some(timeout))
                .timeout_recv_response(Some(timeout))
                .timeout_per_read(Some(timeout))
                .timeout_per_write(Some(timeout))
                .max_idle_connections(2 * jobs)
                .max_idle_connections_per_host(jobs)
                .build()
        };
        let tunnel = proxies.https.as_ref().ok().and_then(Option::as_ref).map(|url| Proxy::new(url.as_str()));
        let tunnel = tunnel.transpose().map_err(|error| usage(error).about("https_proxy"))?;
        Ok(Self {
            direct: Agent::with_parts(config(None), Resolving::default(), Deferred),
            forwarding: Agent::with_parts(config(None), Resolving::default().chain(Forwarding), Deferred),
            tunnelling: Agent::with_parts(config(tunnel), Resolving::default(), Deferred),
            proxies,
            secrets,
            cookies: Mutex::default(),
            throttle: Throttle::new(jobs),
            rate_limit: bytes_per_second.map(|rate| RateLimit::new(rate).into()),
            timeout,
        })
    }

    /// Whether a request for that URL carries credentials, or a header or a token that may stand for them.
    pub fn sends_secrets(&self, url: &Url) -> bool {
        (!self.secrets.headers.is_empty() || self.secrets.query.is_some())
            && url.origin() == self.secrets.origin
    }

    /// Repeats `attempt` by the rule for retries. Every [`send`](Self::send), with the reading of its body,
    /// belongs in such an attempt.
    pub fn retrying<T>(&self, attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
        self.throttle.retrying(attempt)
    }

    /// Sends the request and follows its redirects. A status other than a success is an error. `objection`
    /// gives the reason if a redirect to that URL must not be followed.
    pub fn send(
        &self,
        url: &Url,
        request: &Request<'_>,
        objection: impl Fn(&Url) -> Option<String>,
    ) -> Result<Answer, Error> {
        let mut url = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let response = self.send_once(&url, request)?;
            let patience = request.has_deadline.then_some(self.timeout);
            let mut answer = Answer::new(url, response, self.rate_limit.clone(), patience);
            match answer.status.as_u16() {
                200 | 203 => return Ok(answer),
                206 if request.headers.iter().any(|(name, _)| *name == "Range") => return Ok(answer),
                _ => _ = io::copy(&mut answer.by_ref().take(MAX_DISCARDED_BYTES), &mut io::sink()),
            }
            // Many servers put a name's raw bytes in `Location`, where the standard wants them encoded.
            let location = answer.headers.get(LOCATION).filter(|_| answer.status.is_redirection());
            let location = location.map(|value| percent_encode(value.as_bytes(), CONTROLS).to_string());
            url = location
                .and_then(|value| answer.url.join(&value).ok())
                .ok_or_else(|| self.refusal(&answer))?;
            credentials::take_from(&mut url);
            if let Some(reason) = objection(&url) {
                return Err(Error::new(ErrorKind::Redirect, format!("not followed: {reason}")));
            }
        }
        Err(Error::new(ErrorKind::Redirect, format!("more than the limit of {MAX_REDIRECTS} redirects")))
    }

    fn send_once(&self, url: &Url, request: &Request<'_>) -> Result<Response<Body>, Error> {
        let mut target = url.clone();
        target.set_fragment(None);
        if self.sends_secrets(url) && url.query().is_none() {
            target.set_query(self.secrets.query.as_deref());
        }
        let mut builder = http::Request::builder().method(request.method.clone());
        for (name, value) in request.headers {
            builder = builder.header(*name, *value);
        }
        let mut proxy = self.proxies.for_url(url).map_err(usage)?.cloned();
        let proxy_credentials = proxy.as_mut().and_then(credentials::take_from);
        let (agent, builder) = match (&proxy, url.scheme()) {
            (None, _) => (&self.direct, builder.uri(target.as_str())),
            (Some(_), "https") => (&self.tunnelling, builder.uri(target.as_str())),
            (Some(proxy), _) => {
                builder = builder.header(HOST, &url[Position::BeforeHost..Position::AfterPort]);
                if let Some(value) = proxy_credentials {
                    builder = builder.header(PROXY_AUTHORIZATION, value);
                }
                (&self.forwarding, builder.uri(format!("{}/{target}", &proxy[..Position::AfterPort])))
            }
        };
        let mut sent = builder.body(()).map_err(usage)?;
        self.add_own_headers(url, sent.headers_mut());
        let response = agent.run(sent).map_err(|error| {
            let way = proxy.map(|proxy| format!(" (through the proxy {})", &proxy[..Position::AfterPort]));
            failure::of_asking(error, &way.unwrap_or_default())
        })?;
        for cookie in response.headers().get_all(SET_COOKIE) {
            let mut cookies = self.cookies.lock();
            // A browser ignores a cookie that is malformed, or that is for another host.
            let _ = cookies.parse(&String::from_utf8_lossy(cookie.as_bytes()), url);
        }
        Ok(response)
    }

    fn add_own_headers(&self, url: &Url, headers: &mut HeaderMap) {
        if self.sends_secrets(url) {
            headers.extend(self.secrets.headers.clone());
        }
        let cookies = self.cookies.lock();
        let given =
            headers.get_all(COOKIE).iter().map(|value| String::from_utf8_lossy(value.as_bytes()).into());
        let all: Vec<String> = given
            .chain(cookies.get_request_values(url).map(|(name, value)| format!("{name}={value}")))
            .collect();
        if let Some(value) = HeaderValue::try_from(all.join("; ")).ok().filter(|value| !value.is_empty()) {
            headers.insert(COOKIE, value);
        }
    }

    fn refusal(&self, answer: &Answer) -> Error {
        let (code, url) = (answer.status, &answer.url);
        let advice = match (code, self.secrets.headers.contains_key(AUTHORIZATION)) {
            (StatusCode::UNAUTHORIZED, false) => " (see --user)".into(),
            (StatusCode::UNAUTHORIZED, true) if self.secrets.origin != url.origin() => {
                format!(" (credentials do not follow a redirect to another origin; start at {url})")
            }
            _ => String::new(),
        };
        let seconds =
            answer.header("Retry-After").and_then(|value| value.trim().parse().ok()).or_else(|| {
                // A date in `Retry-After` is by the server's clock, so compare it with `Date` if there is
                // one.
                let own_clock = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64;
                (answer.date("Retry-After")? - answer.date("Date").unwrap_or_else(own_clock)).try_into().ok()
            });
        let pause = Duration::from_secs(seconds.unwrap_or(0));
        let message = match pause > LONGEST_PAUSE {
            true => format!("HTTP {code}, and the server asks to wait {} seconds", pause.as_secs()),
            false => format!("HTTP {code}{advice}"),
        };
        Error::of_status(code.as_u16(), pause, message)
    }
}

fn usage(reason: impl ToString) -> Error {
    Error::new(ErrorKind::Usage, reason.to_string())
}
