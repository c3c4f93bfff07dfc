//! The core's tables in our own database. Times are Unix milliseconds, and days are written as `2024-12-31`.

/// A key that the operator has handed out.
pub mod key {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_key")]
    pub struct Model {
        /// In lower case.
        #[sea_orm(primary_key, auto_increment = false)]
        pub name: String,
        /// The key's SHA-256, in hex. A key is random and long, so a slow hash would add nothing.
        pub digest: String,
        pub created: i64,
        /// The last day on which it works.
        pub expires: Option<String>,
        /// The sites in whose pages it stands, parted by spaces.
        pub origins: Option<String>,
        pub note: Option<String>,
        pub last_used: Option<i64>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// An account's own rate limit.
pub mod limit {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_limit")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub account: String,
        pub requests: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// One account's requests to one route on one day.
pub mod usage {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_usage")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub day: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub account: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub route: String,
        pub requests: i64,
        pub refusals: i64,
        pub over_limit: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// A format that the database has reached. Every release looks here, and refuses one that is newer than its own.
pub mod version {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_version")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub version: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}
