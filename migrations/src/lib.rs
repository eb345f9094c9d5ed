//! The database schema, the same for SQLite and Postgres. A released migration is never edited.

use sea_orm_migration::prelude::*;

mod m0001_first_tables;
mod m0002_console;
mod m0003_gatekeeper;
mod m0004_people;
mod m0005_federation;
mod m0006_production;
mod m0007_real_telegram;
mod m0008_reworkings;
mod m0009_admins;
mod m0010_videos;
mod m0011_new_spam;
mod m0012_feeds;
mod m0013_speed;
mod tables;
mod upgrades;

pub use sea_orm_migration::MigratorTrait;

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(m0001_first_tables::Migration),
            Box::new(m0002_console::Migration),
            Box::new(m0003_gatekeeper::Migration),
            Box::new(m0004_people::Migration),
            Box::new(m0005_federation::Migration),
            Box::new(m0006_production::Migration),
            Box::new(m0007_real_telegram::Migration),
            Box::new(m0008_reworkings::Migration),
            Box::new(m0009_admins::Migration),
            Box::new(m0010_videos::Migration),
            Box::new(m0011_new_spam::Migration),
            Box::new(m0012_feeds::Migration),
            Box::new(m0013_speed::Migration),
        ]
    }
}
