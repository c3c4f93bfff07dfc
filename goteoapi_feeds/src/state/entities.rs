//! The module's tables. Times are Unix milliseconds.

/// A callback that is told of one kind of event.
pub mod subscription {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_subscription")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        /// A digest of `account`, because MySQL would compare names without their case.
        pub owner: String,
        pub account: String,
        /// Its number among its owner's.
        pub slot: i64,
        pub url: String,
        pub event: String,
        /// The parameters as they were given, as a query string.
        pub filters: String,
        pub secret: String,
        /// The URL of the API's root, as the subscriber reached it.
        pub origin: String,
        pub created: i64,
        /// 1 or 0.
        pub paused: i64,
        /// Failed attempts in a row.
        pub failures: i64,
        /// When it may next be sent to. A replica that is sending pushes this ahead, which is its lease.
        pub due: i64,
        pub last_attempt: Option<i64>,
        pub last_status: Option<String>,
    }

    impl Model {
        pub fn filter_pairs(&self) -> Vec<(String, String)> {
            url::form_urlencoded::parse(self.filters.as_bytes()).into_owned().collect()
        }
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// An event that waits to be sent to one subscription.
pub mod delivery {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_delivery")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub subscription: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub position: i64,
        pub record: String,
        pub noticed: i64,
    }

    impl Model {
        pub fn key(&self) -> (String, i64) {
            (self.subscription.clone(), self.position)
        }
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// An event of the log.
pub mod logged_event {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_recent_event")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub event: String,
        /// Its place in the log.
        #[sea_orm(primary_key, auto_increment = false)]
        pub number: i64,
        pub record: String,
        pub noticed: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// A recent event that a subscription has been given, or that is older than the subscription.
pub mod handled_event {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_handled_event")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub event: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub number: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub subscription: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// A shared counter that says how far some work has come, with what that work has seen.
pub mod mark {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_mark")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub name: String,
        pub version: i64,
        pub seen: Option<Vec<u8>>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

/// A project's answer as the harvest last saw it.
pub mod harvest {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "goteoapi_harvest")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        pub digest: String,
        pub updated: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}
