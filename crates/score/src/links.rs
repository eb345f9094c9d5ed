//! Links to other chats, shortened or odd links, and wallet addresses.

use std::{collections::HashSet, sync::LazyLock};

use crate::{Reason, Signal};

const TELEGRAM: [&str; 3] = ["t.me", "telegram.me", "telegram.dog"];

/// Hosts, and endings of hosts with their dot.
static ODD_HOSTS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    include_str!("../lists/hosts.txt")
        .lines()
        .filter(|line| !line.starts_with("//"))
        .flat_map(str::split_whitespace)
        .collect()
});

/// The weightiest of each kind, with its points.
#[derive(Default)]
pub struct Links<'a> {
    chat: Option<(u32, &'a str)>,
    odd: Option<(u32, &'a str)>,
    wallet: Option<&'a str>,
}

impl<'a> Links<'a> {
    /// See [`Words::read`](crate::words::Words::read).
    pub fn take(&mut self, chunk: &'a str) -> Option<(&'a str, &'a str)> {
        if chunk.len() >= 26 {
            self.wallet = self.wallet.or_else(|| {
                chunk
                    .split(|c: char| !c.is_ascii_alphanumeric() && !"-_/".contains(c))
                    .find(|word| is_wallet(word))
            });
        }
        if !chunk.contains('.') && !chunk.contains("://") {
            return None;
        }
        let (before, address, has_scheme) = match chunk.split_once("://") {
            Some((before, address)) => (without_scheme(before), address, true),
            None => {
                // A word may be glued on, as in `join:t.me/x`.
                let before_dot = chunk.split('.').next()?;
                let glued = before_dot.rfind([':', ',', '(', '!']).map_or(0, |at| at + 1);
                let start = glued + chunk[glued..].find(|c: char| c.is_ascii_alphanumeric())?;
                (&chunk[..start], &chunk[start..], false)
            }
        };
        let (host, path) = address.split_at(
            address.find(|c: char| !c.is_alphanumeric() && !".-".contains(c)).unwrap_or(address.len()),
        );
        let host = host.trim_end_matches('.').to_ascii_lowercase();
        let is_marked = has_scheme || host.starts_with("www.");
        let host = host.trim_start_matches("www.");

        let to_chat = points_for_chat(host, path);
        let odd = points_for_oddness(host, path, is_marked);
        self.chat = self.chat.max(to_chat.map(|points| (points, address)));
        self.odd = self.odd.max(odd.map(|points| (points, address)));
        let name = path
            .split('?')
            .next()
            .filter(|name| to_chat.is_some() && !name.starts_with("/+"))
            .unwrap_or_default();
        (is_marked || to_chat.or(odd).is_some()).then_some((before, name))
    }

    pub fn leads_to_a_chat(&self) -> bool {
        self.chat.is_some()
    }

    pub fn are_suspect(&self) -> bool {
        self.chat.or(self.odd).is_some()
    }

    pub fn reasons(&self, with_crypto: bool, with_investment: bool) -> Vec<Reason> {
        let reason = |signal, (points, link): (u32, &str), is_worse: bool| match is_worse {
            true => Reason::new(signal, points + 15, &format!("with talk of money, {link}")),
            false => Reason::new(signal, points, link),
        };
        let reasons = [
            self.chat.map(|link| reason(Signal::Invite, link, with_crypto || with_investment)),
            self.odd.map(|link| reason(Signal::OddLink, link, with_crypto)),
            self.wallet.map(|address| Reason::new(Signal::Wallet, 25, address)),
        ];
        reasons.into_iter().flatten().collect()
    }
}

fn without_scheme(text: &str) -> &str {
    let ends_in = |scheme: &str| {
        text.split_at_checked(text.len().checked_sub(scheme.len())?)
            .filter(|(_, end)| end.eq_ignore_ascii_case(scheme))
    };
    ["https", "http", "tg"].into_iter().find_map(ends_in).map_or(text, |(before, _)| before)
}

/// A link to one message is how people point at things, and is no invitation.
fn points_for_chat(host: &str, path: &str) -> Option<u32> {
    let name = path.strip_prefix('/').unwrap_or_default();
    let is_invite = ["+", "%2B", "joinchat/", "addlist/"].iter().any(|start| name.starts_with(start));
    match host {
        _ if TELEGRAM.contains(&host) && (is_invite || name.contains("?start")) => Some(25),
        _ if TELEGRAM.contains(&host) && !name.is_empty() && !name.trim_end_matches('/').contains('/') => {
            Some(15)
        }
        "join" | "chat.whatsapp.com" | "wa.me" | "invite.viber.com" => Some(25),
        "discord.gg" | "resolve" => Some(15),
        _ => host.ends_with(".t.me").then_some(15),
    }
}

fn points_for_oddness(host: &str, path: &str, is_marked: bool) -> Option<u32> {
    let is_listed = ODD_HOSTS.contains(host)
        || host.rmatch_indices('.').take(2).any(|(at, _)| ODD_HOSTS.contains(&host[at..]));
    // `main.run` and `list.top` are code.
    let is_an_address = is_marked || path.starts_with('/');
    let is_bare_number = is_marked
        && host
            .parse::<std::net::Ipv4Addr>()
            .is_ok_and(|ip| !ip.is_private() && !ip.is_loopback() && !ip.is_unspecified());
    let hides_its_host = is_marked && (path.starts_with('@') || host.contains("xn--"));
    let earns_its_sender = [
        "?ref=",
        "&ref=",
        "/ref/",
        "refcode=",
        "referral",
        "invite_code",
        "invitecode",
        "promocode",
        "?aff",
        "?r=",
    ]
    .iter()
    .any(|mark| path.contains(mark));
    (is_an_address && (is_listed || is_bare_number || hides_its_host || earns_its_sender)).then_some(20)
}

/// By its form alone: Ethereum and its kin, Bitcoin, Tron and TON.
fn is_wallet(word: &str) -> bool {
    let is_base58 = || word.bytes().all(|c| c.is_ascii_alphanumeric() && !b"0OIl".contains(&c));
    let is_mixed = || {
        [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase]
            .iter()
            .all(|is| word.as_bytes().iter().any(is))
    };
    match (word.as_bytes(), word.len()) {
        ([b'0', b'x', digits @ ..], 42) => digits.iter().all(u8::is_ascii_hexdigit),
        ([b'b', b'c', b'1', rest @ ..], 42 | 62) => rest.iter().all(u8::is_ascii_alphanumeric),
        ([b'1' | b'3', ..], 33 | 34) | ([b'T', ..], 34) => is_base58() && is_mixed(),
        ([b'E' | b'U', b'Q', ..], 48) => is_mixed(),
        _ => false,
    }
}
