//! The tables in docs/ follow from the definitions in the code.

use ethos_domain::{commands::COMMANDS, settings};

#[test]
fn the_commands_page_has_every_command() {
    let rows = COMMANDS.iter().map(|command| {
        format!(
            "| `{}` | {} |\n",
            format!("/{} {}", command.name, command.arguments).trim_end(),
            command.help
        )
    });
    let table = format!("|---|---|\n{}\n", rows.collect::<String>());
    assert!(
        include_str!("../../../docs/commands.md").contains(&table),
        "docs/commands.md should hold:\n{table}"
    );
}

#[test]
fn the_settings_page_has_every_setting() {
    let rows =
        settings::ALL.iter().map(|s| format!("| `{}` | {} | {} | {} |\n", s.key, s.default, s.level, s.help));
    let table = format!("|---|---|---|---|\n{}", rows.collect::<String>());
    assert!(
        include_str!("../../../docs/settings.md").contains(&table),
        "docs/settings.md should hold:\n{table}"
    );
}
