//! Connecting, and logging in at home and at other data centres.

use grammers_tl_types::{
    enums,
    functions::{auth, help},
    types,
};

use super::{Answer, Request};
use crate::{
    API_HASH, API_ID, HOME_DC, refuse,
    schema::{self, minimal},
    world::system_time,
};

impl Request<'_> {
    /// The first request on every connection. The configuration lists no addresses.
    pub(super) fn config(&mut self, _: help::GetConfig) -> Answer<help::GetConfig> {
        let lines = &mut self.world.account(self.bot)?.lines;
        lines.retain(|line| line.is_open());
        lines.push(self.line.clone());
        Ok(enums::Config::Config(minimal!(
            0,
            system_time(),
            system_time() + 3600,
            true,
            self.line.dc,
            Vec::<enums::DcOption>::new()
        )))
    }

    pub(super) fn sign_in(
        &mut self,
        request: auth::ImportBotAuthorization,
    ) -> Answer<auth::ImportBotAuthorization> {
        let account = self.world.account(self.bot)?;
        if request.api_id != API_ID || request.api_hash != API_HASH {
            Err(refuse(400, "API_ID_INVALID"))
        } else if account.revoked_tokens.contains(&request.bot_auth_token) {
            Err(refuse(400, "ACCESS_TOKEN_EXPIRED"))
        } else if request.bot_auth_token != account.token {
            Err(refuse(400, "ACCESS_TOKEN_INVALID"))
        } else if self.line.dc != HOME_DC {
            Err(refuse(303, &format!("USER_MIGRATE_{HOME_DC}")))
        } else {
            self.authorise()
        }
    }

    pub(super) fn export_login(
        &mut self,
        request: auth::ExportAuthorization,
    ) -> Answer<auth::ExportAuthorization> {
        Ok(types::auth::ExportedAuthorization { id: self.bot, bytes: request.dc_id.to_le_bytes().into() }
            .into())
    }

    pub(super) fn import_login(
        &mut self,
        request: auth::ImportAuthorization,
    ) -> Answer<auth::ImportAuthorization> {
        if request.id != self.bot || request.bytes != self.line.dc.to_le_bytes() {
            return Err(refuse(400, "AUTH_BYTES_INVALID"));
        }
        self.authorise()
    }

    fn authorise(&mut self) -> Answer<auth::ImportAuthorization> {
        self.world.account(self.bot)?.authorised.insert(self.line.dc);
        let me =
            schema::user(self.world, self.bot, self.bot).ok_or_else(|| refuse(401, "USER_DEACTIVATED"))?;
        Ok(enums::auth::Authorization::Authorization(minimal!(0, me)))
    }
}
