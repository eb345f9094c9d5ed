//! The addresses and networks that ETHOS_TRUSTED_PROXIES names.

use std::{net::IpAddr, str::FromStr, sync::Arc};

use ethos_domain::Invalid;
use ipnet::IpNet;

#[derive(Clone, Default)]
pub struct Proxies(Arc<[IpNet]>);

impl FromStr for Proxies {
    type Err = Invalid;

    fn from_str(list: &str) -> Result<Self, Invalid> {
        let network = |text: &str| {
            let single = |_| text.parse::<IpAddr>().map(|address| address.to_canonical().into());
            text.parse().or_else(single).map_err(|_| {
                Invalid(format!(
                    "\"{text}\" is not an address or a network, such as 127.0.0.1 or 10.0.0.0/8."
                ))
            })
        };
        list.split([',', ' '])
            .filter(|text| !text.is_empty())
            .map(network)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl Proxies {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn trust(&self, address: IpAddr) -> bool {
        self.0.iter().any(|network| network.contains(&address.to_canonical()))
    }
}
