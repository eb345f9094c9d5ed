//! Which servers a bot may dial: Telegram's, or one stand-in on loopback.

use std::{
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6},
    str::FromStr,
};

use ethos_domain::{BotId, Invalid};
use grammers_client::session::{SessionData, types::DcOption};
use sha2::{Digest, Sha256};

const TEST_HOME: i32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    /// Private, so that it can only ever be a loopback address.
    stand_in: Option<SocketAddr>,
}

impl Network {
    pub const TELEGRAM: Self = Self { stand_in: None };

    pub fn is_test(self) -> bool {
        self.stand_in.is_some()
    }

    pub(crate) fn uses_ipv6(self) -> bool {
        self.stand_in.is_some_and(|address| address.is_ipv6())
    }

    /// The home data centre and the addresses with which a new login starts.
    pub(crate) fn data_centres(self, bot: BotId) -> (i32, Vec<DcOption>) {
        let Some(address) = self.stand_in else {
            let known = SessionData::default();
            return (known.home_dc, known.dc_options.into_values().collect());
        };
        let ipv4 = if let IpAddr::V4(ip) = address.ip() { ip } else { Ipv4Addr::LOCALHOST };
        let option = |id| {
            let digest = Sha256::digest(format!("ethos-test-dc:{bot}:{id}"));
            DcOption {
                id,
                ipv4: SocketAddrV4::new(ipv4, address.port()),
                ipv6: SocketAddrV6::new(Ipv6Addr::LOCALHOST, address.port(), 0, 0),
                auth_key: Some(std::array::from_fn(|at| digest[at % digest.len()])),
            }
        };
        (TEST_HOME, (1..=5).map(option).collect())
    }
}

/// Reads the address of a stand-in.
impl FromStr for Network {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.trim().parse::<SocketAddr>() {
            Ok(address) if address.ip().is_loopback() => Ok(Self { stand_in: Some(address) }),
            _ => Err(Invalid(format!(
                "\"{text}\" is not a loopback address and port, such as 127.0.0.1:4430."
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stand_in_must_be_on_loopback() {
        assert!("127.0.0.1:4430".parse::<Network>().unwrap().is_test());
        for text in ["192.0.2.1:443", "0.0.0.0:4430", "example.org:443", "127.0.0.1", ""] {
            assert!(text.parse::<Network>().is_err(), "{text}");
        }
    }

    #[test]
    fn test_keys_follow_the_published_rule() {
        let (home, options) = "127.0.0.1:4430".parse::<Network>().unwrap().data_centres(BotId(42));
        assert_eq!((home, options.len()), (2, 5));
        // printf ethos-test-dc:42:2 | sha256sum
        assert_eq!(
            hex::encode(options[1].auth_key.unwrap()),
            "c12acaee2346cea1cc85c4509beabcc346d30f70d7459f14354be949eaf6b14c".repeat(8)
        );
    }
}
