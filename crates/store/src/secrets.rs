//! Encryption at rest for tokens, Telegram logins, the API hash, and clients' and subscriptions' secrets.

use std::str::FromStr;

use chacha20poly1305::{
    KeyInit, XChaCha20Poly1305,
    aead::{Aead, Payload},
};
use ethos_domain::{ApiCredentials, BotId, Invalid};
use sea_orm::{ActiveModelTrait, EntityTrait, Set, sea_query::Expr};

use crate::{
    Error, Result, Store, Transaction,
    entities::{api_credentials, bot, client, feed},
};

const NONCE_BYTES: usize = 24;

#[derive(Clone)]
pub struct SecretKey([u8; 32]);

/// Sealed into each value, so that one cannot be copied into another's place.
pub(crate) enum Purpose<'a> {
    Token(BotId),
    Login(BotId),
    ApiHash,
    /// Nothing at all, by which a server shows the others which key it has.
    Proof,
    /// By its UUID.
    Client(&'a str),
    /// By its publisher's address, so that it can be sent nowhere else.
    Feed(&'a str),
}

impl Purpose<'_> {
    fn tag(&self) -> String {
        match self {
            Self::Token(bot) => format!("token:{bot}"),
            Self::Login(bot) => format!("login:{bot}"),
            Self::ApiHash => "api-hash".into(),
            Self::Proof => "proof".into(),
            Self::Client(uuid) => format!("client:{uuid}"),
            Self::Feed(url) => format!("feed:{url}"),
        }
    }
}

impl SecretKey {
    pub fn generate() -> Self {
        Self(rand::random())
    }

    pub fn expose_hex(&self) -> String {
        hex::encode(self.0)
    }

    /// A random nonce, then the XChaCha20-Poly1305 ciphertext.
    pub(crate) fn seal(&self, purpose: Purpose<'_>, text: &str) -> Result<Vec<u8>> {
        let nonce: [u8; NONCE_BYTES] = rand::random();
        let tag = purpose.tag();
        let sealed =
            self.cipher().encrypt(&nonce.into(), Payload { msg: text.as_bytes(), aad: tag.as_bytes() });
        Ok([nonce.as_slice(), &sealed.map_err(|_| Error::Corrupt("a secret is too long".into()))?].concat())
    }

    pub(crate) fn open(&self, purpose: Purpose<'_>, sealed: &[u8]) -> Result<String> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE_BYTES>().ok_or(Error::WrongSecretKey)?;
        let text = self.cipher().decrypt(nonce.into(), Payload { msg, aad: purpose.tag().as_bytes() });
        text.ok().and_then(|text| String::from_utf8(text).ok()).ok_or(Error::WrongSecretKey)
    }

    fn cipher(&self) -> XChaCha20Poly1305 {
        XChaCha20Poly1305::new(&self.0.into())
    }
}

impl FromStr for SecretKey {
    type Err = Invalid;

    fn from_str(text: &str) -> std::result::Result<Self, Invalid> {
        let mut key = [0; 32];
        hex::decode_to_slice(text.trim(), &mut key).map_err(|_| {
            Invalid::new("A secret key is 64 hex digits, such as `openssl rand -hex 32` prints.")
        })?;
        Ok(Self(key))
    }
}

impl Store {
    /// Fails unless the key opens the secrets that are stored. With none stored, any key will do.
    pub async fn check_secret_key(&self) -> Result<()> {
        for row in bot::Entity::find().all(&self.db).await? {
            row.sealed_token
                .map(|sealed| self.key.open(Purpose::Token(BotId(row.id)), &sealed))
                .transpose()?;
        }
        self.clients_with_secrets().await?;
        for feed in self.feeds().await? {
            self.subscription(feed.id).await?;
        }
        self.api_credentials().await.map(drop)
    }

    /// The pair that the master entered in the console.
    pub async fn api_credentials(&self) -> Result<Option<ApiCredentials>> {
        let Some(row) = api_credentials::Entity::find().one(&self.db).await? else { return Ok(None) };
        Ok(Some(ApiCredentials { id: row.api_id, hash: self.key.open(Purpose::ApiHash, &row.sealed_hash)? }))
    }
}

impl Transaction<'_> {
    pub async fn set_api_credentials(&mut self, credentials: &ApiCredentials) -> Result<()> {
        let sealed = self.store.key.seal(Purpose::ApiHash, &credentials.hash)?;
        api_credentials::Entity::delete_many().exec(&self.db).await?;
        let row = api_credentials::ActiveModel { api_id: Set(credentials.id), sealed_hash: Set(sealed) };
        row.insert(&self.db).await?;
        Ok(())
    }

    /// The way out when the key is lost: everything else stays, and the tokens are entered again.
    pub async fn forget_secrets(&mut self) -> Result<()> {
        self.revise().await?;
        api_credentials::Entity::delete_many().exec(&self.db).await?;
        self.discard_logins(None).await?;
        let none = Expr::value(None::<Vec<u8>>);
        client::Entity::update_many()
            .col_expr(client::Column::SealedSecret, none.clone())
            .exec(&self.db)
            .await?;
        feed::Entity::update_many().col_expr(feed::Column::SealedSecret, none.clone()).exec(&self.db).await?;
        bot::Entity::update_many().col_expr(bot::Column::SealedToken, none).exec(&self.db).await?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_opens_only_with_its_key_and_in_its_place() {
        let key = SecretKey::generate();
        let sealed = key.seal(Purpose::Token(BotId(1)), "hush").unwrap();
        assert_eq!(key.open(Purpose::Token(BotId(1)), &sealed).unwrap(), "hush");
        assert!(key.open(Purpose::Token(BotId(2)), &sealed).is_err());
        assert!(SecretKey::generate().open(Purpose::Token(BotId(1)), &sealed).is_err());
        assert!(key.open(Purpose::Token(BotId(1)), b"short").is_err());
    }
}
