//! The hashes by which a picture is known, written as lower-case hex.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::Invalid;

macro_rules! hash {
    ($(#[$meta:meta])* $name:ident, $bytes:literal, $noun:literal) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(into = "String", try_from = "String")]
        pub struct $name(pub [u8; $bytes]);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&hex::encode(self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl FromStr for $name {
            type Err = Invalid;

            fn from_str(text: &str) -> Result<Self, Invalid> {
                let mut bytes = [0; $bytes];
                hex::decode_to_slice(text.trim(), &mut bytes).map_err(|_| {
                    Invalid(format!("\"{text}\" is not {}, which has {} hex digits.", $noun, 2 * $bytes))
                })?;
                Ok(Self(bytes))
            }
        }

        impl From<$name> for String {
            fn from(hash: $name) -> Self {
                hash.to_string()
            }
        }

        impl TryFrom<String> for $name {
            type Error = Invalid;

            fn try_from(text: String) -> Result<Self, Invalid> {
                text.parse()
            }
        }
    };
}

hash!(
    /// What `md5sum` prints for a file.
    Md5, 16, "an MD5"
);
hash!(
    /// Meta's perceptual hash, by which lists are exchanged.
    Pdq, 32, "a PDQ hash"
);

impl Pdq {
    /// The number of bits that differ.
    #[inline(always)]
    pub fn distance(&self, other: &Self) -> u32 {
        let words = self.0.as_chunks().0.iter().zip(other.0.as_chunks().0);
        words
            .map(|(ours, theirs)| (u64::from_ne_bytes(*ours) ^ u64::from_ne_bytes(*theirs)).count_ones())
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_md5_is_read_in_either_case_and_written_in_lower() {
        let md5: Md5 = "D41D8CD98F00B204E9800998ECF8427E".parse().unwrap();
        assert_eq!(md5.to_string(), "d41d8cd98f00b204e9800998ecf8427e");
        assert!("d41d8c".parse::<Md5>().unwrap_err().0.contains("32 hex digits"));
    }
}
