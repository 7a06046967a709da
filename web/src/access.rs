//! Who may: the token, and the checks that keep other sites from using a browser that has it.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Query, Request, State};
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::uri::Authority;
use axum::http::{StatusCode, Uri};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use serde::Deserialize;

use crate::assets;
use crate::connections::ReachedAt;
use crate::refusal::{Answer, Refusal};
use crate::token::Token;

const COOKIE_SECONDS: u32 = 365 * 24 * 60 * 60;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
const ALWAYS: [(&str, &str); 5] = [
    ("content-security-policy", POLICY),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub struct Access {
    token: Token,
    /// A browser shares cookies among a host's ports, so the name has the port in it.
    cookie: String,
    own_names: Vec<String>,
    /// Those of `--host`.
    other_names: Vec<String>,
}

#[derive(Deserialize)]
struct Link {
    token: String,
}

/// Stands before every route. Only the page's own files, which hold no data, need no token.
pub async fn check(State(access): State<Arc<Access>>, request: Request, next: Next) -> Response {
    let mut response = match access.admit(&request) {
        Ok(None) => next.run(request).await,
        Ok(Some(cookie)) => ([(header::SET_COOKIE, cookie)], Redirect::to("./")).into_response(),
        // The page itself asks for the right token.
        Err(Refusal { status: StatusCode::UNAUTHORIZED, .. }) if request.uri().path() == "/" => {
            (StatusCode::UNAUTHORIZED, next.run(request).await).into_response()
        }
        Err(refusal) => refusal.into_response(),
    };
    if response.status() == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    for (name, value) in ALWAYS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

impl Access {
    pub fn new(token: Token, other_names: Vec<String>, port: u16) -> Self {
        let machine = nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned();
        let on_the_link = format!("{}.local", machine.split('.').next().unwrap_or_default());
        let own_names = vec!["localhost".to_owned(), machine, on_the_link];
        Self { token, cookie: format!("platen-{port}"), own_names, other_names }
    }

    /// Gives the cookie to set, if the request is the link that has the token.
    fn admit(&self, request: &Request) -> Answer<Option<String>> {
        let headers = request.headers();
        let host = self.check_host(request)?;
        self.check_origin(headers, &host)?;
        let link = Query::<Link>::try_from_uri(request.uri()).ok();
        let is_admitted = match (request.uri().path(), &link) {
            ("/", Some(link)) => self.token.is(link.token.trim()),
            (path, _) => assets::has(path) || self.has_token(headers),
        };
        if !is_admitted {
            let message = "The token is missing or wrong. Open the address that \"platen web\" printed, or send its token as \"Authorization: Bearer TOKEN\".";
            return Err(Refusal::new(StatusCode::UNAUTHORIZED, message));
        }
        Ok(link.filter(|_| request.uri().path() == "/").map(|_| self.set_cookie(headers)))
    }

    /// Any site can point a name of its own at this machine, so only our names will do.
    fn check_host(&self, request: &Request) -> Answer<Authority> {
        let text = text(request.headers(), "host").unwrap_or_default();
        let reached_at = request.extensions().get::<ReachedAt>().map(|it| it.0.to_canonical());
        let is_ours = |host: &Authority| {
            let address = host.host().trim_matches(['[', ']']).parse::<IpAddr>();
            address
                .is_ok_and(|it| it.is_loopback() || it.is_unspecified() || Some(it) == reached_at)
                || is_among(&self.own_names, host.host())
                || is_among(&self.other_names, host.host())
        };
        text.parse().ok().filter(is_ours).ok_or_else(|| {
            let message = "The server doesn't answer to this name. Use its address, or start it with --host NAME.";
            Refusal::new(StatusCode::FORBIDDEN, message)
        })
    }

    /// A proxy may put its own word in `Host`, and the page's origin is then a name of `--host`.
    fn check_origin(&self, headers: &HeaderMap, host: &Authority) -> Answer<()> {
        let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
        let origin = Uri::try_from(origin.as_bytes()).ok().filter(|it| it.scheme().is_some());
        let is_proxy = |it: &Authority| {
            is_among(&self.other_names, it.host()) && !is_among(&self.other_names, host.host())
        };
        if origin.as_ref().and_then(Uri::authority).is_some_and(|it| it == host || is_proxy(it)) {
            return Ok(());
        }
        let message = "The request came from another site's page. Use Platen's own page.";
        Err(Refusal::new(StatusCode::FORBIDDEN, message))
    }

    fn has_token(&self, headers: &HeaderMap) -> bool {
        let bearer = text(headers, "authorization").and_then(|value| value.split_once(' '));
        let bearer = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer"));
        let lines =
            headers.get_all(header::COOKIE).iter().map(|it| String::from_utf8_lossy(it.as_bytes()));
        let jar = lines.collect::<Vec<_>>().join(";");
        let cookies = jar.split(';').filter_map(|cookie| cookie.trim().split_once('='));
        let ours = cookies.filter(|(name, _)| *name == self.cookie);
        bearer.into_iter().chain(ours).any(|(_, offered)| self.token.is(offered.trim()))
    }

    fn set_cookie(&self, headers: &HeaderMap) -> String {
        let secure =
            if text(headers, "x-forwarded-proto") == Some("https") { "; Secure" } else { "" };
        let (name, token) = (&self.cookie, self.token.text());
        format!(
            "{name}={token}; Path=/; Max-Age={COOKIE_SECONDS}; HttpOnly; SameSite=Strict{secure}"
        )
    }
}

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

fn is_among(names: &[String], host: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(host))
}
