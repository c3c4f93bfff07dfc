//! Where a record is. Five tables have the same columns, and one more is read of a project's.

/// The columns of any location table.
pub trait LocationColumn: sea_orm::ColumnTrait {
    const ID: Self;
    const LATITUDE: Self;
    const LONGITUDE: Self;
    const RADIUS: Self;
    const LOCABLE: Self;
    const CITY: Self;
    const REGION: Self;
    const COUNTRY: Self;
    const COUNTRY_CODE: Self;
}

macro_rules! location_entity {
    ($module:ident, $table:literal, $id:ident $(, $extra:ident: $extra_type:ident)?) => {
        pub mod $module {
            use super::super::prelude::*;

            #[derive(Clone, Debug, DeriveEntityModel)]
            #[sea_orm(table_name = $table)]
            pub struct Model {
                #[sea_orm(primary_key, auto_increment = false)]
                pub id: $id,
                // One digit more than the platform has, which cannot hold a longitude beyond 100 degrees.
                #[sea_orm(column_type = "Decimal(Some((17, 14)))", indexed)]
                pub latitude: Real,
                #[sea_orm(column_type = "Decimal(Some((17, 14)))", indexed)]
                pub longitude: Real,
                pub radius: Integer,
                /// False when a person has opted out of being located.
                pub locable: Flag,
                pub city: Text,
                pub region: Text,
                pub country: Text,
                pub country_code: Code,
                $(pub $extra: $extra_type,)?
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}

            impl super::LocationColumn for Column {
                const ID: Self = Self::Id;
                const LATITUDE: Self = Self::Latitude;
                const LONGITUDE: Self = Self::Longitude;
                const RADIUS: Self = Self::Radius;
                const LOCABLE: Self = Self::Locable;
                const CITY: Self = Self::City;
                const REGION: Self = Self::Region;
                const COUNTRY: Self = Self::Country;
                const COUNTRY_CODE: Self = Self::CountryCode;
            }
        }
    };
}

location_entity!(call_location, "call_location", Id);
location_entity!(invest_location, "invest_location", Integer);
location_entity!(matcher_location, "matcher_location", Id);
location_entity!(project_location, "project_location", Id, method: Code);
location_entity!(user_location, "user_location", Id);
