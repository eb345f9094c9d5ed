//! Shorthand for creating a table with its keys and indexes.

use sea_orm_migration::prelude::*;

pub struct NewTable {
    name: &'static str,
    table: TableCreateStatement,
    indexes: Vec<IndexCreateStatement>,
}

pub fn table(name: &'static str, columns: impl IntoIterator<Item = ColumnDef>) -> NewTable {
    let mut table = Table::create().table(name).take();
    for column in columns {
        table.col(column);
    }
    NewTable { name, table, indexes: Vec::new() }
}

impl NewTable {
    pub fn key(mut self, columns: &[&'static str]) -> Self {
        self.table.primary_key(&mut index_on(columns));
        self
    }

    pub fn index(mut self, columns: &[&'static str]) -> Self {
        self.indexes.push(index(self.name, columns));
        self
    }

    /// `column` holds the id of a row in `parent`, and goes when that row does.
    pub fn belongs_to(mut self, parent: &'static str, column: &'static str) -> Self {
        let mut key = ForeignKey::create();
        self.table
            .foreign_key(key.from(self.name, column).to(parent, "id").on_delete(ForeignKeyAction::Cascade));
        self
    }

    pub async fn create(self, manager: &SchemaManager<'_>) -> Result<(), DbErr> {
        manager.create_table(self.table).await?;
        for index in self.indexes {
            manager.create_index(index).await?;
        }
        Ok(())
    }
}

pub fn index(table: &'static str, columns: &[&'static str]) -> IndexCreateStatement {
    index_on(columns).name(format!("{table}_by_{}", columns.join("_"))).table(table).take()
}

fn index_on(columns: &[&'static str]) -> IndexCreateStatement {
    let mut index = Index::create();
    for column in columns {
        index.col(*column);
    }
    index
}
