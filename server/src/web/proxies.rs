//! Who a request is really from. Only a proxy that ETHOS_TRUSTED_PROXIES names is believed.

use std::net::{IpAddr, SocketAddr};

use axum::{
    extract::{ConnectInfo, Request, State},
    http::{HeaderMap, HeaderValue, header},
    middleware::Next,
    response::Response,
};
use ethos_domain::Visitor;

use crate::config::Proxies;

/// Each proxy appends whom it heard from. Whatever stands before the last stranger is that stranger's own word.
fn client(proxies: &Proxies, mut nearest: IpAddr, headers: &HeaderMap) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b',')).map(|hop| {
        let hop = str::from_utf8(hop).ok()?.trim();
        hop.parse().or_else(|_| hop.parse().map(|with_port: SocketAddr| with_port.ip())).ok()
    });
    while proxies.trust(nearest)
        && let Some(Some(hop)) = hops.next()
    {
        nearest = hop;
    }
    nearest
}

/// Hands on the [`Visitor`]. Cookies are Secure only behind a proxy, since over plain HTTP a browser would drop them.
pub async fn see_through(
    State(proxies): State<Proxies>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    let visitor = Visitor::from(client(&proxies, peer.ip(), request.headers()));
    let is_secure = proxies.trust(peer.ip())
        && request.headers().get("x-forwarded-proto").is_none_or(|scheme| scheme != "http");
    request.extensions_mut().insert(visitor);
    let mut response = next.run(request).await;
    for (_, cookie) in
        response.headers_mut().iter_mut().filter(|(name, _)| is_secure && *name == header::SET_COOKIE)
    {
        if let Ok(secure) = HeaderValue::from_bytes(&[cookie.as_bytes(), b"; Secure"].concat()) {
            *cookie = secure;
        }
    }
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_client_is_the_last_hop_that_is_no_proxy_of_ours() {
        let proxies: Proxies = "127.0.0.1, 10.0.0.0/8".parse().unwrap();
        for (peer, lines, expected) in [
            ("192.0.2.9", &["198.51.100.1"][..], "192.0.2.9"),
            ("127.0.0.1", &[], "127.0.0.1"),
            ("::ffff:127.0.0.1", &["198.51.100.1, 192.0.2.9"], "192.0.2.9"),
            ("127.0.0.1", &["198.51.100.1", "192.0.2.9:4711, 10.1.1.1"], "192.0.2.9"),
            ("127.0.0.1", &["192.0.2.9, unknown"], "127.0.0.1"),
        ] {
            let headers = lines
                .iter()
                .map(|line| ("x-forwarded-for".parse().unwrap(), line.parse().unwrap()))
                .collect();
            assert_eq!(client(&proxies, peer.parse().unwrap(), &headers).to_string(), expected);
        }
        assert!("nginx".parse::<Proxies>().is_err());
    }
}
