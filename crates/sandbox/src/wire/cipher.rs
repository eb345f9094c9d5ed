//! The server's side of MTProto 2.0 encryption. grammers offers only the client's.

use grammers_crypto::aes::{ige_decrypt, ige_encrypt};
use sha1::Sha1;
use sha2::{Digest, Sha256};

/// Each direction uses its own parts of the key.
const FROM_CLIENT: usize = 0;
const TO_CLIENT: usize = 8;

pub struct AuthKey {
    bytes: Vec<u8>,
    id: Vec<u8>,
}

impl AuthKey {
    /// The key that `ETHOS_TELEGRAM_TEST_DC` promises for this bot and data centre.
    pub fn of(bot: i64, dc: i32) -> Self {
        let bytes = Sha256::digest(format!("ethos-test-dc:{bot}:{dc}")).repeat(8);
        Self { id: Sha1::digest(&bytes)[12..].to_vec(), bytes }
    }

    pub fn sealed(&self, packet: &[u8]) -> bool {
        packet.starts_with(&self.id)
    }

    pub fn open(&self, packet: &[u8]) -> Option<Vec<u8>> {
        let (message_key, sealed) = packet.get(self.id.len()..)?.split_at_checked(16)?;
        let mut plain = sealed.len().is_multiple_of(16).then(|| sealed.to_vec())?;
        let (key, iv) = self.aes_key(message_key, FROM_CLIENT);
        ige_decrypt(&mut plain, &key, &iv);
        (self.message_key(&plain, FROM_CLIENT) == message_key).then_some(plain)
    }

    pub fn seal(&self, mut plain: Vec<u8>) -> Vec<u8> {
        plain.resize((plain.len() + 12).next_multiple_of(16), 0);
        let message_key = self.message_key(&plain, TO_CLIENT);
        let (key, iv) = self.aes_key(&message_key, TO_CLIENT);
        ige_encrypt(&mut plain, &key, &iv);
        [self.id.as_slice(), &message_key, &plain].concat()
    }

    fn message_key(&self, plain: &[u8], side: usize) -> Vec<u8> {
        digest(&self.bytes[88 + side..][..32], plain)[8..24].to_vec()
    }

    /// The key and the IV each take the middle of one digest and the ends of the other.
    fn aes_key(&self, message_key: &[u8], side: usize) -> ([u8; 32], [u8; 32]) {
        let first = digest(message_key, &self.bytes[side..][..36]);
        let second = digest(&self.bytes[40 + side..][..36], message_key);
        let splice = |ends: [u8; 32], middle: [u8; 32]| {
            std::array::from_fn(|at| if (8..24).contains(&at) { middle[at] } else { ends[at] })
        };
        (splice(first, second), splice(second, first))
    }
}

fn digest(first: &[u8], second: &[u8]) -> [u8; 32] {
    Sha256::new().chain_update(first).chain_update(second).finalize().into()
}
