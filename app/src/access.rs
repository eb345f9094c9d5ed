//! Who may open which address. The server checks every request against this before anything else
//! runs; each server function then checks the role that it needs itself. PERMISSIONS.md has the whole table.

use ethos_domain::Role;

/// The least role for a path, or `None` if it is open to all. A path that is not named needs a login.
pub fn required_role(path: &str) -> Option<Role> {
    match path.trim_end_matches('/') {
        "/login" | "/setup" | "/api/log_in" | "/api/set_up" | "/api/setup_state" => None,
        // The demo's chat stands for Telegram, not for the console. Elsewhere it is not found.
        "/demo" | "/api/demo_chat" | "/api/demo_post" | "/api/demo_act" | "/api/demo_switch" => None,
        path if path.starts_with("/demo/") => None,
        "/add" | "/bots/add" => Some(Role::Operator),
        "/operators" | "/clients" | "/subscriptions" | "/settings" => Some(Role::Master),
        // The server holds an upload in memory or on its disk, so it is refused before it is read.
        "/api/upload_list" | "/api/teach" | "/api/add_picture" => Some(Role::Operator),
        _ => Some(Role::Viewer),
    }
}
